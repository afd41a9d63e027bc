"""Lessons 6 to 8."""

from math import exp, log, sqrt

from evtwidgets.course.questions.problem import Maker, Pick, Problem, listed


def long_and_short(pick: Pick) -> Problem:
    held, var = pick(4, 2, 10), pick(10, 8, 15)
    return Problem(
        f"Both tails of a share's log returns have a 99.9% VaR of {var}%. Find that VaR in money "
        f"for {held} million held long, and for {held} million held short.",
        f"The long position loses {held} × (1 − exp(−{var / 100:g})) = "
        f"{held * (1 - exp(-var / 100)):.3f} million. The short one loses in a rise, and loses "
        f"{held} × (exp({var / 100:g}) − 1) = {held * (exp(var / 100) - 1):.3f} million, which is "
        "more.",
    )


def split(pick: Pick) -> Problem:
    ratio, before, move = pick(2, 3, 4), pick(120, 240, 360), pick(1, 2, -1)
    after = before / ratio + move
    return Problem(
        f"A share closes at {before}, splits {ratio} for 1 overnight, and then closes at "
        f"{after:g}. Find the log return that an unadjusted file shows, and the true one.",
        f"The file shows 100 × log({after:g} / {before}) = {100 * log(after / before):.1f}%. An "
        f"owner now has {ratio} shares, so the true return is 100 × log({ratio * after:g} / "
        f"{before}) = {100 * log(ratio * after / before):.2f}%.",
    )


def bad_price(pick: Pick) -> Problem:
    es, count = pick(4, 3.5, 5), pick(20, 10, 25)
    false, var = 100 * log(10), es - 1
    return Problem(
        f"The historical 99% VaR of {100 * count:,} days is {var:g}%, and the ES is {es:g}%. Then "
        "one price on a quiet day is typed ten times too small. Which two returns does that make? "
        "What becomes of the ES and of the VaR?",
        f"It makes a log loss of 100 × log 10 = {false:.0f}%, and then a gain as large. That loss "
        f"pushes the smallest of the {count} bad days out, so the ES becomes {es:g} + ({false:.1f} "
        f"− {var:g}) / {count} = {es + (false - var) / count:.1f}%. The VaR only moves up to the "
        "next loss, so it gives no warning of the error.",
    )


def other_periods(pick: Pick) -> Problem:
    (word, per_year), years = pick(("weekly", 52), ("monthly", 12)), pick(10, 20, 5)
    return Problem(
        f"A file holds {word} returns. Which VaR level is passed once in {years} years, on "
        "average? A program takes the rows for trading days, 250 to a year, and reports a "
        f"{years}-year loss. How rare is that loss really?",
        f"There are {per_year * years} rows in {years} years, so the level is 1 − 1 / "
        f"{per_year * years} = {1 - 1 / (per_year * years):.2%}. The program's loss comes once in "
        f"{250 * years:,} rows, which is {250 * years / per_year:.0f} years.",
    )


def limit(pick: Pick) -> Problem:
    most, calm, storm = pick(200, 100, 500), pick(1.6, 1.2, 2), pick(8, 6, 10)
    small, large = (most / 1000 / (1 - exp(-var / 100)) for var in (storm, calm))
    return Problem(
        f"A desk's one-day 99% VaR may not pass {most},000. How much may it hold when that VaR is "
        f"a log loss of {calm:g}%, and when it is {storm}%? What if every desk has such a limit?",
        f"It may hold {most},000 / (1 − exp(−{calm / 100:g})) = {large:.2f} million in the calm, "
        f"and {small:.2f} million in the storm. It must sell {1 - small / large:.0%} as the storm "
        "comes. If all desks do so at once, they may deepen the fall.",
    )


def horizons(pick: Pick) -> Problem:
    var, days, index = pick(5, 4, 6), pick(10, 5, 20), pick(3, 4)
    return Problem(
        f"The one-day 99.9% VaR is {var}%, and the days are independent. Estimate the {days}-day "
        f"VaR if they are normal with mean 0, and if they have a heavy tail of index {index}.",
        f"Variances add, so normal days give {var} × √{days} = {var * sqrt(days):.2f}%. Far out in "
        f"a heavy tail a large sum comes from one big jump, which has {days} chances. That gives "
        f"about {var} × {days}^(1/{index}) = {var * days ** (1 / index):.2f}%, which is less.",
    )


def calm_ends(pick: Pick) -> Problem:
    first, kept = pick(0.25, 0.16, 0.36), pick(0.9, 0.8, 0.95)
    variances = [1 + kept**day * (first - 1) for day in range(3)]
    return Problem(
        f"A GARCH model has a long-run variance of 1, and α + β = {kept:g}. Tomorrow's variance is "
        f"{first:g}, and returns are in percent. Find the standard deviation of the next three "
        "days' sum, and compare it with the square-root rule.",
        f"Each day keeps {kept:g} of the distance from 1, so the expected variances are "
        f"{listed(variances, '.3f')}. They add up, which gives a standard deviation of "
        f"{sqrt(sum(variances)):.3f}%. The rule gives only √(3 × {first:g}) = "
        f"{sqrt(3 * first):.3f}%, because it takes the calm to last.",
    )


def two_loans(pick: Pick) -> Problem:
    chance, lent = pick(0.04, 0.03, 0.035), pick(100, 200, 60)
    both, some = chance**2, 1 - (1 - chance) ** 2
    es = (both * lent + (0.05 - both) * lent / 2) / 0.05
    return Problem(
        f"A loan fails with chance {100 * chance:g}%, and is then lost in full. Find the 95% VaR "
        f"and ES of one loan of {lent}, and of two independent loans of {lent // 2} each.",
        f"One loan fails on under 5% of occasions, so its VaR is 0, and its ES is {lent} × "
        f"{chance:g} / 0.05 = {lent * chance / 0.05:.1f}. Of two, at least one fails with chance "
        f"{some:.2%}, so the VaR is {lent // 2}. Both fail with chance {both:.4f}, so the ES is "
        f"({both:.4f} × {lent} + {0.05 - both:.4f} × {lent // 2}) / 0.05 = {es:.1f}. The VaR "
        "punishes diversifying, and the ES rewards it.",
    )


def many_holdings(pick: Pick) -> Problem:
    count, index, var = pick(8, 10, 27), pick(3, 4), pick(12, 9, 15)
    return Problem(
        f"A share has a 99.99% VaR of {var}%, and a tail index of {index}. You spread your money "
        f"evenly over {count} such shares, which are independent. Estimate the portfolio's VaR by "
        "one big jump. What is its tail index?",
        f"A jump counts 1/{count} as much, and has {count} chances. So the VaR is about {var} × "
        f"{count}^(1/{index}) / {count} = {var * count ** (1 / index - 1):.2f}%. The tail index is "
        f"still {index}: diversifying shrinks the tail, and does not thin it.",
    )


def capital(pick: Pick) -> Problem:
    var = pick(2, 1.5, 4, 0.8)
    return Problem(
        f"A bank's one-day 99% VaR has averaged {var:g} million. Find its capital under the Basel "
        "rules of 1996, with the square-root rule, in the green zone and in the red.",
        f"The ten-day VaR is {var:g} × √10 = {var * sqrt(10):.2f} million. The multiplier is 3 in "
        f"the green and 4 in the red, which gives {3 * var * sqrt(10):.1f} and "
        f"{4 * var * sqrt(10):.1f} million.",
    )


def chi(pick: Pick) -> Problem:
    days, shared = pick(2000, 1000, 4000), pick(32, 18, 25, 40)
    bad = days // 20
    return Problem(
        f"Two holdings both pass their own 95% VaR on {shared} of {days:,} days. Find χ. What "
        "would independent holdings give? On how many days does at least one of them pass its VaR?",
        f"Each has {bad} bad days, so χ = {shared} / {bad} = {shared / bad:.3f}. Independent "
        f"holdings would have χ = 0.05, and share {bad / 20:g} days. At least one is bad on 2 × "
        f"{bad} − {shared} = {2 * bad - shared} days.",
    )


def contributions(pick: Pick) -> Problem:
    first, second = [pick(9, 10, 12), pick(2, 3), 5, 1], [pick(-1, -2), pick(8, 7, 9), 0, 3]
    parts = sum(first[:2]) / 2, sum(second[:2]) / 2
    return Problem(
        f"On the four worst of 200 days, holding A loses {listed(first)}, and holding B loses "
        f"{listed(second)}. Find the portfolio's 99% ES, and each holding's contribution.",
        f"The totals are {listed(map(sum, zip(first, second, strict=True)))}, so the two bad days "
        f"are the first two, and the ES is {sum(parts):g}. On those days A loses {parts[0]:g} on "
        f"average and B loses {parts[1]:g}. These are the contributions, and they add up to the "
        "ES.",
    )


def small_change(pick: Pick) -> Problem:
    held, part, sold = pick(4, 5, 8), pick(120, 160, 200), pick(10, 5)
    return Problem(
        f"A fund's ES is 300,000. A holding of {held} million contributes {part},000. About what "
        f"is the ES after {sold}% of that holding is sold? Would selling all of it save "
        f"{part},000?",
        f"A small sale leaves the bad days as they are, so it saves {sold}% of the contribution, "
        f"and the ES is about {300_000 - 10 * part * sold:,}. Selling it all would save no more "
        f"than {part},000, and usually less, because other days then become the bad ones.",
    )


def shared_storms(pick: Pick) -> Problem:
    stormy = pick(0.2, 0.1, 0.25)
    chance = 0.05 / stormy
    return Problem(
        f"Two markets are stormy on the same {stormy:.0%} of days, and all their worst 5% of days "
        "fall in storms. Their losses are independent within a storm, and within a calm. Find χ at "
        "95%. What would χ of their residuals be, after a perfect filter?",
        f"In a storm, each has a bad day with chance 0.05 / {stormy:g} = {chance:g}. A bad day for "
        f"one is a stormy day, so χ = {chance:g}. The residuals are independent, and have χ = "
        "0.05.",
    )


def replay(pick: Pick) -> Problem:
    shares, fall, short, rise = pick(5, 3, 8), pick(30, 25, 40), pick(2, 1, 4), pick(10, 15, 20)
    losses = shares * fall / 100, short * rise / 100
    return Problem(
        f"A fund holds {shares} million in shares, and is short {short} million in francs. In a "
        f"past crisis the shares fell by {fall}% in price, and the franc rose by {rise}%. What "
        "would that cost today? Was the short position a hedge? What does a replay not tell you?",
        f"The shares lose {losses[0]:g} million, and the short position loses {losses[1]:g} "
        f"million, so the fund loses {sum(losses):g} million. The short position was no hedge, "
        "since it lost too. A replay does not say how likely such a crisis is.",
    )


LESSONS: dict[int, list[Maker]] = {
    6: [long_and_short, split, bad_price, other_periods, limit],
    7: [horizons, calm_ends, two_loans, many_holdings, capital],
    8: [chi, contributions, small_change, shared_storms, replay],
}
