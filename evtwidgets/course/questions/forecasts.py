"""Lessons 3 to 5."""

from math import log, sqrt

from evtwidgets.course.questions.problem import Maker, Pick, Problem, listed


def garch_steps(pick: Pick) -> Problem:
    omega, alpha, beta = pick(0.02, 0.01, 0.05), pick(0.1, 0.08, 0.12), pick(0.85, 0.8, 0.87)
    volatility, fall = pick(1.5, 1, 2), pick(4, 3, 5)
    first = omega + alpha * fall**2 + beta * volatility**2
    return Problem(
        f"A GARCH model has ω = {omega:g}, α = {alpha:g} and β = {beta:g}. Today's volatility is "
        f"{volatility:g}%, and today's return is −{fall}%. Find tomorrow's volatility, and that of "
        "the day after if tomorrow's return is 0.",
        f"Tomorrow's variance is {omega:g} + {alpha:g} × {fall**2} + {beta:g} × {volatility**2:g} "
        f"= {first:.3f}, a volatility of {sqrt(first):.2f}%. The next is {omega:g} + {beta:g} × "
        f"{first:.3f} = {omega + beta * first:.3f}, a volatility of "
        f"{sqrt(omega + beta * first):.2f}%.",
    )


def long_run(pick: Pick) -> Problem:
    omega, alpha, kept = pick(0.03, 0.02, 0.05), pick(0.08, 0.05, 0.1), pick(0.98, 0.95, 0.99)
    variance = omega / (1 - kept)
    return Problem(
        f"A GARCH model has ω = {omega:g}, α = {alpha:g} and β = {kept - alpha:g}. Find its "
        "long-run volatility. After how many days has half of a storm's extra variance faded, on "
        "average?",
        f"On average the squared return equals the variance v, so v = ω + (α + β) v. Then v = "
        f"{omega:g} / {1 - kept:.2f} = {variance:.2f}, a volatility of {sqrt(variance):.2f}%. Each "
        f"day keeps {kept:g} of the extra variance, so half is gone after log 0.5 / log {kept:g} = "
        f"{log(0.5) / log(kept):.1f} days.",
    )


def conditional_var(pick: Pick) -> Problem:
    var, calm, storm = pick(2.6, 2.5, 2.7), pick(0.5, 0.4, 0.7), pick(3, 2.5, 4)
    return Problem(
        f"The residuals' 99% VaR is {var:g}, and the mean return is 0. Find tomorrow's 99% VaR if "
        f"its volatility is {calm:g}%, and if it is {storm:g}%. What is wrong with a fixed VaR of "
        "3%?",
        f"They are {var:g} × {calm:g} = {var * calm:.2f}%, and {var:g} × {storm:g} = "
        f"{var * storm:.2f}%. A fixed VaR can be right on average, but it is far too high in the "
        "calm and far too low in the storm, so its violations come in bunches.",
    )


def surprises(pick: Pick) -> Problem:
    small, calm, large, storm = pick(3.5, 3, 4), pick(0.5, 0.4), pick(9, 8, 10), pick(4, 4.5, 5)
    return Problem(
        f"One day loses {small:g}% at a volatility of {calm:g}%. Another loses {large}% at a "
        f"volatility of {storm:g}%. Which is the greater surprise? Which breaks a conditional 99% "
        "VaR, if the residuals' VaR is 2.6?",
        f"The residual losses are {small:g} / {calm:g} = {small / calm:.2f} and {large} / "
        f"{storm:g} = {large / storm:.2f}. So the smaller loss is the greater surprise, and only "
        "it passes 2.6.",
    )


def asymmetry(pick: Pick) -> Problem:
    alpha, gamma, move = pick(0.03, 0.02, 0.04), pick(0.12, 0.1, 0.08), pick(3, 2, 4)
    rise, fall = (0.02 + weight * move**2 + 0.88 for weight in (alpha, alpha + gamma))
    return Problem(
        f"An asymmetric GARCH has ω = 0.02, α = {alpha:g}, γ = {gamma:g} and β = 0.88, and today's "
        f"volatility is 1%. Find tomorrow's after a rise of {move}%, and after a fall of {move}%.",
        f"After the rise the variance is 0.02 + {alpha:g} × {move**2} + 0.88 = {rise:.2f}. A fall "
        f"has the weight α + γ = {alpha + gamma:g}, which gives {fall:.2f}. The volatilities are "
        f"{sqrt(rise):.2f}% and {sqrt(fall):.2f}%.",
    )


def kupiec(pick: Pick) -> Problem:
    days, seen = pick(1000, 500, 800), pick(18, 9, 12, 15)
    rate = seen / days
    statistic = 2 * (seen * log(rate / 0.01) + (days - seen) * log((1 - rate) / 0.99))
    return Problem(
        f"A 99% VaR has {seen} violations in {days:,} days. Find Kupiec's statistic. Is it above "
        "3.84, the limit at 5%? What can this test not see?",
        f"The rate seen is {rate:g}. The statistic is 2 × ({seen} × log({rate:g} / 0.01) + "
        f"{days - seen} × log({1 - rate:g} / 0.99)) = {statistic:.2f}, so the test "
        f"{'rejects' if statistic > 3.84 else 'does not reject'} the model. It sees neither when "
        "the violations came, nor how large they were.",
    )


def quiet_year(pick: Pick) -> Problem:
    days, level = pick(250, 100, 500), pick(0.99, 0.995)
    none, one = level**days, days * (1 - level) * level ** (days - 1)
    return Problem(
        f"A {100 * level:g}% VaR is exactly right, and its violations are independent. What is the "
        f"chance of no violation in {days} days? What is the chance of two or more?",
        f"The chance of no violation is {level:g}^{days} = {none:.1%}. That of exactly one is "
        f"{days} × {1 - level:g} × {level:g}^{days - 1} = {one:.1%}, which leaves "
        f"{1 - none - one:.1%} for two or more.",
    )


def gaps(pick: Pick) -> Problem:
    count, short, days = pick(50, 40, 60), pick(20, 22, 24), pick(10, 15, 20)
    expected = count * (1 - 0.99**days)
    statistic = (short - expected) ** 2 * (1 / expected + 1 / (count - expected))
    return Problem(
        f"A 99% VaR has the right number of violations. Of the {count} gaps between them, {short} "
        f"last {days} days or fewer. How many such gaps should there be? Find the gap statistic "
        "for these two bins, and say what it shows.",
        f"A gap is longer than {days} days with chance 0.99^{days} = {0.99**days:.3f}, so we "
        f"expect {expected:.2f} short gaps and {count - expected:.2f} long ones. The statistic is "
        f"{short - expected:.2f}² / {expected:.2f} + {short - expected:.2f}² / "
        f"{count - expected:.2f} = {statistic:.1f}. That is far more than the 3.84 that chance "
        "seldom passes with two bins and a known rate, so the violations cluster.",
    )


def shortfall_test(pick: Pick) -> Problem:
    es, losses = pick(3.2, 3, 3.5), [pick(2.8, 2.7), pick(3.4, 3.1), pick(4.5, 4), pick(7.3, 6, 9)]
    mean = sum(losses) / 4
    return Problem(
        f"A model's 99% VaR is 2.5% and its ES is {es:g}%. In 400 days its violations are losses "
        f"of {listed(losses)}. Judge the VaR and the ES. How sure can you be?",
        f"Four violations are due, so the count is right. Their mean is {mean:.2f}%, which is "
        f"{mean / es:.2f} times the ES, so the ES looks too low. But without the worst day the "
        f"mean is {sum(losses[:3]) / 3:.2f}%. Four days of a heavy tail cannot settle the matter.",
    )


def back_to_back(pick: Pick) -> Problem:
    count, pairs = pick(40, 30, 50), pick(6, 5, 8)
    return Problem(
        f"A 99% VaR has {count} violations in {100 * count:,} days, and {pairs} of them come on "
        "the day after another. How many such pairs would independent days give? What is the "
        "chance of a violation on the day after one, and which kind of model would do better?",
        f"Independent days would give about {count} × 0.01 = {count / 100:g} pairs. After a "
        f"violation the chance is {pairs} / {count} = {pairs / count:.1%}, where 1% is promised. A "
        "model with a volatility filter would raise its VaR after a bad day.",
    )


def coverage(pick: Pick) -> Problem:
    samples, share = pick(200, 400, 100), pick(0.88, 0.93, 0.8, 0.96)
    error = sqrt(0.95 * 0.05 / samples)
    verdict = "could well" if abs(share - 0.95) < 1.96 * error else "is unlikely to"
    return Problem(
        f"A 95% interval holds the truth in {share * samples:.0f} of {samples} simulated samples. "
        "Could that be luck?",
        f"The coverage is {share:.0%}. For a sound interval its standard error is √(0.95 × 0.05 / "
        f"{samples}) = {100 * error:.2f} points, so luck gives {0.95 - 1.96 * error:.1%} to "
        f"{0.95 + 1.96 * error:.1%}. So it {verdict} be luck.",
    )


def pasted(pick: Pick) -> Problem:
    copies, half = pick(4, 9, 3, 6), pick(0.6, 0.9, 1.2)
    return Problem(
        f"An honest 95% interval is 3 ± {half:g}. By mistake every day is pasted into the file "
        f"{copies} times. What does a textbook interval become? How many true standard errors does "
        "it reach to each side?",
        f"It believes in {copies} times the data, so it shrinks by √{copies}, to 3 ± "
        f"{half / sqrt(copies):.2f}. The estimate is no better than before, so the interval "
        f"reaches only 1.96 / √{copies} = {1.96 / sqrt(copies):.2f} true standard errors.",
    )


def storms(pick: Pick) -> Problem:
    count, stretch = pick(200, 150, 300), pick(2.5, 2, 3)
    return Problem(
        f"A VaR rests on {count} exceedances. Its robust interval is {stretch:g} times as long as "
        "the textbook one. About how many independent exceedances are they worth?",
        f"A length falls with the square root of the count, so they are worth {count} / "
        f"{stretch:g}² = {count / stretch**2:.0f}. The days of one storm repeat the same news.",
    )


def bias_and_noise(pick: Pick) -> Problem:
    noise, bias = pick(0.12, 0.1, 0.16), pick(0.09, 0.06, 0.15)
    error = sqrt((noise / 2) ** 2 + bias**2)
    return Problem(
        f"With k = 100 an estimate of the shape has no bias, and a standard error of {noise:g}. "
        f"With k = 400 it has a bias of {bias:g}. Find the standard error there. Which k has the "
        "smaller root mean squared error, √(bias² + standard error²)? Whose interval would you "
        "trust?",
        f"Four times the data halve the standard error, to {noise / 2:g}. The root mean squared "
        f"error is then {error:.3f}, against {noise:g}, so k = {400 if error < noise else 100} is "
        "closer on average. Only the interval at k = 100 keeps its promise, since a standard "
        "error does not allow for bias.",
    )


def far_out(pick: Pick) -> Problem:
    var, low, high = pick(3, 2.5, 4), pick(0.2, 0.15, 0.25), pick(0.4, 0.35, 0.45)
    return Problem(
        f"The 99% VaR is known to be {var:g}%. Beyond it the tail is a power law, with a shape "
        f"between {low:g} and {high:g}. Find the range of the 99.9% VaR and of the 99.99% VaR.",
        f"A loss ten times rarer is 10^ξ times as large. So the 99.9% VaR lies between "
        f"{var * 10**low:.1f}% and {var * 10**high:.1f}%, and the 99.99% VaR between "
        f"{var * 100**low:.1f}% and {var * 100**high:.1f}%. The doubt grows with every step out.",
    )


LESSONS: dict[int, list[Maker]] = {
    3: [garch_steps, long_run, conditional_var, surprises, asymmetry],
    4: [kupiec, quiet_year, gaps, shortfall_test, back_to_back],
    5: [coverage, pasted, storms, bias_and_noise, far_out],
}
