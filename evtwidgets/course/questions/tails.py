"""Lessons 0 to 2."""

from math import exp, log

from scipy.special import ndtri

from evtwidgets.course.questions.problem import Maker, Pick, Problem, listed


def historical(pick: Pick) -> Problem:
    worst = [pick(9, 11, 14), pick(6, 7, 8), pick(4.5, 5, 5.5), pick(3.5, 4), 3, 2.5]
    count = pick(4, 3, 5)
    bad, days = worst[:count], 100 * count
    return Problem(
        f"The six worst losses of {days} days are {listed(worst)}, in percent. Find the historical "
        "99% VaR and ES. What happens to each if the worst loss is doubled?",
        f"There are {days} × 0.01 = {count} bad days. The VaR is the smallest of them, "
        f"{bad[-1]:g}%, and the ES is their mean, {sum(bad) / count:.2f}%. Doubling the worst loss "
        f"leaves the VaR as it is, and raises the ES to {(sum(bad) + bad[0]) / count:.2f}%.",
    )


def log_loss(pick: Pick) -> Problem:
    loss, held = pick(12, 8, 15, 20, 25), pick(5, 2, 8, 20)
    fall = 1 - exp(-loss / 100)
    return Problem(
        f"You hold {held} million in a share, which has a log loss of {loss}%. How much do you "
        "lose? Which log return brings the price back?",
        f"The price falls by 1 − exp(−{loss / 100:g}) = {fall:.2%}, which is {held * fall:.3f} "
        f"million. Log returns add up, so one of {loss}% brings it back. That is a rise of "
        f"{1 / (1 - fall) - 1:.2%} in price.",
    )


def normal_promise(pick: Pick) -> Problem:
    deviation, days, seen = pick(1.2, 0.8, 1.5, 2), pick(5000, 4000, 8000), pick(38, 45, 52)
    z = round(float(ndtri(0.999)), 2)
    return Problem(
        f"Daily losses have a mean of 0 and a standard deviation of {deviation:g}%. A normal value "
        f"passes {z} standard deviations once in 1,000 draws. Find the normal 99.9% VaR. It was "
        f"passed on {seen} of {days:,} days. What do you conclude?",
        f"The VaR is {z} × {deviation:g} = {z * deviation:.2f}%. It promises {days // 1000} such "
        f"days, and there were {seen * 1000 / days:.1f} times as many. The real tail is heavier "
        "than the normal one, so the true VaR is higher.",
    )


def doubling(pick: Pick) -> Problem:
    index, loss, once = pick(3, 2, 4), pick(2, 3, 2.5), pick(50, 40, 100)
    return Problem(
        f"A loss above {loss:g}% comes on one day in {once}. Beyond it the tail is a power law "
        f"with index {index}. How often does a loss pass {4 * loss:g}%? A year has 250 trading "
        "days.",
        f"The loss is doubled twice, and each doubling makes it 2^{index} = {2**index} times "
        f"rarer. So it comes on one day in {once * 4**index:,}, or every "
        f"{once * 4**index / 250:.1f} years.",
    )


def log_log_slope(pick: Pick) -> Problem:
    share, factor = pick(2, 4, 1), pick(16, 40, 25, 200)
    index = log(factor) / log(3)
    return Problem(
        f"A log-log tail plot is straight beyond 2%. Of all days, {share}% lose more than 2%, and "
        f"{share / factor:g}% lose more than 6%. Find the tail index. Do the variance and the "
        "kurtosis exist?",
        f"A loss three times as large is {factor} times rarer, so the index is log {factor} / log "
        f"3 = {index:.2f}. Only moments below the index exist. The variance is of order 2, so it "
        f"exists. The kurtosis is of order 4, so it {'exists too' if index > 4 else 'does not'}.",
    )


def hill(pick: Pick) -> Problem:
    worst = [pick(9, 8, 10, 12), pick(6, 5.5, 7), pick(5, 4.5), pick(4, 3.5), 3]
    logs = [log(loss / worst[3]) for loss in worst[:3]]
    return Problem(
        f"The five largest losses are {listed(worst)}. Find Hill's estimate of the shape with k = "
        "3, and the tail index. What do you gain and lose with a larger k?",
        f"The threshold is the fourth largest loss, {worst[3]:g}. The logs of the three ratios to "
        f"it are {listed(logs, '.3f')}. Their mean, {sum(logs) / 3:.3f}, is the shape, and the "
        f"index is {3 / sum(logs):.2f}. A larger k gives less noise, and risks more bias.",
    )


def gpd_var(pick: Pick) -> Problem:
    u, shape, scale = pick(2, 1.5, 2.5), pick(0.25, 0.2, 0.3), pick(0.8, 0.6, 1, 1.2)
    k = pick(100, 150, 200)
    ratio = 0.001 / (k / 5000)
    var = u + scale / shape * (ratio**-shape - 1)
    es = var + (scale + shape * (var - u)) / (1 - shape)
    return Problem(
        f"Of 5,000 days, {k} lose more than {u:g}%. Their excesses follow a GPD with shape "
        f"{shape:g} and scale {scale:g}. Find the 99.9% VaR and ES.",
        f"The rate is {k / 5000:g}, so the VaR is {u:g} + ({scale:g} / {shape:g}) × ((0.001 / "
        f"{k / 5000:g})^(−{shape:g}) − 1) = {var:.2f}%. The ES adds the mean excess over it, "
        f"({scale:g} + {shape:g} × {var - u:.2f}) / {1 - shape:g}, and is {es:.2f}%.",
    )


def mean_excess_line(pick: Pick) -> Problem:
    first, slope = pick(1, 0.8, 1.2), pick(0.25, 0.5, 0.3, 0.4)
    shape = slope / (1 + slope)
    return Problem(
        f"The mean excess plot is straight from 2% on. It is {first:g} at 2%, and "
        f"{first + 2 * slope:g} at 4%. Find the GPD's shape, and its scale over 2%.",
        f"The slope is {slope:g}, and equals ξ / (1 − ξ). So ξ = {slope:g} / {1 + slope:g} = "
        f"{shape:.3f}. The mean excess at 2% is σ / (1 − ξ), so σ = {first * (1 - shape):.3f}.",
    )


def higher_threshold(pick: Pick) -> Problem:
    shape, scale, step = pick(0.25, 0.2, 0.5), pick(1, 0.8, 1.5), pick(2, 1, 3)
    share = (1 + shape * step / scale) ** (-1 / shape)
    return Problem(
        f"The 400 excesses over a threshold follow a GPD with shape {shape:g} and scale {scale:g}. "
        f"You raise the threshold by {step}. How many do you expect to keep, and what is their "
        "law?",
        f"A share (1 + {shape:g} × {step} / {scale:g})^(−{1 / shape:g}) = {share:.3f} stays, which "
        f"is about {400 * share:.0f}. They follow a GPD with the same shape, and the scale "
        f"{scale:g} + {shape:g} × {step} = {scale + shape * step:g}.",
    )


def profile(pick: Pick) -> Problem:
    peak, light, heavy = pick(-310.2, -254.6, -402.9), pick(3.4, 1.3, 5.1), pick(1.1, 2.6, 0.7)

    def place(drop: float) -> str:
        return "inside" if drop < 1.92 else "outside"

    return Problem(
        f"A GPD's log-likelihood peaks at {peak} for the shape 0.25. With the best scale for each, "
        f"it is {peak - light:.1f} for the shape 0, and {peak - heavy:.1f} for 0.5. For each of "
        "these two, say whether it is in the 95% profile interval. Why may that interval be too "
        "short for market data?",
        f"The interval holds the shapes within 1.96² / 2 = 1.92 of the peak. The drops are {light} "
        f"and {heavy}, so 0 is {place(light)} it, and 0.5 is {place(heavy)}. The likelihood takes "
        "the days as independent, but bad days cluster, and so carry less evidence.",
    )


def return_level(pick: Pick) -> Problem:
    location, scale, shape = pick(3, 2.5, 4), pick(1.2, 1, 1.5), pick(0.3, 0.2, 0.25)
    years = pick(50, 20, 40, 100)
    y = -log(1 - 1 / years)
    return Problem(
        f"The worst daily loss of a year follows a GEV with location {location:g}, scale {scale:g} "
        f"and shape {shape:g}. Find the {years}-year level.",
        f"We need the loss that a year stays under with chance 1 − 1/{years}. Since −log(1 − "
        f"1/{years}) = {y:.5f}, it is {location:g} + ({scale:g} / {shape:g}) × "
        f"({y:.5f}^(−{shape:g}) − 1) = {location + scale / shape * (y**-shape - 1):.2f}%.",
    )


def career(pick: Pick) -> Problem:
    period, years = pick(100, 50, 200), pick(30, 20, 40)
    return Problem(
        f"What is the chance that the {period}-year level is passed at least once in {years} "
        "independent years? It was passed last year. Does that change your answer?",
        f"It is 1 − (1 − 1/{period})^{years} = {1 - (1 - 1 / period) ** years:.1%}. Independent "
        "years have no memory, so last year changes nothing. A return period is not a timetable.",
    )


def gev_period(pick: Pick) -> Problem:
    loss, scale, shape = pick(10, 8, 12), pick(1, 1.25, 1.5), pick(0.25, 0.2)
    bracket = 1 + shape * (loss - 2) / scale
    chance = 1 - exp(-(bracket ** (-1 / shape)))
    return Problem(
        f"The worst loss of a *quarter* follows a GEV with location 2, scale {scale:g} and shape "
        f"{shape:g}. What is the return period of a loss of {loss}%, in years?",
        f"The bracket is 1 + {shape:g} × {loss - 2} / {scale:g} = {bracket:.3f}. A quarter passes "
        f"the loss with chance 1 − exp(−{bracket:.3f}^(−{1 / shape:g})) = {chance:.5f}. That is "
        f"once in {1 / chance:.0f} quarters, or {0.25 / chance:.1f} years.",
    )


def worst_of_many(pick: Pick) -> Problem:
    index, days = pick(3, 2, 4), pick(250, 63, 1000)
    median = (1 - 0.5 ** (1 / days)) ** (-1 / index)
    return Problem(
        f"Each day's loss passes x with chance 1 / x^{index}, for x above 1, and the days are "
        f"independent. Find the median of the worst of {days:,} days. As the days grow in "
        "number, the law of the worst nears a GEV. What is its shape?",
        "The worst day stays under x only if every day does, so we solve (1 − 1 / "
        f"x^{index})^{days} = 0.5. That gives x = {median:.2f}. The shape is one over the tail "
        f"index, {1 / index:.2f}.",
    )


def gumbel_test(pick: Pick) -> Problem:
    shape, error, years = pick(0.3, 0.25, 0.35), pick(0.2, 0.22, 0.25), pick(24, 20, 18)
    return Problem(
        f"From {years} yearly maxima the shape is {shape:g}, with a standard error of {error:g}. A "
        "colleague says that it cannot be told from zero, so the tail is light. Give a rough 95% "
        "interval, and reply. How many years would put this estimate 1.96 standard errors from "
        "zero?",
        f"The interval is {shape:g} ± 1.96 × {error:g}, from {shape - 1.96 * error:.2f} to "
        f"{shape + 1.96 * error:.2f}. It holds zero, but also very heavy tails, so it shows only "
        "that we know little. A standard error falls with the square root of the sample, so we "
        f"would need about {years} × (1.96 × {error:g} / {shape:g})² = "
        f"{years * (1.96 * error / shape) ** 2:.0f} years.",
    )


LESSONS: dict[int, list[Maker]] = {
    0: [historical, log_loss, normal_promise, doubling, log_log_slope],
    1: [hill, gpd_var, mean_excess_line, higher_threshold, profile],
    2: [return_level, career, gev_period, worst_of_many, gumbel_test],
}
