using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace BayesTucker.Regression;

/// <summary>The warnings of a regression and of its predictions.</summary>
internal static class RegressionWarnings
{
    // The usual levels of a one-sided test: a gain must show at 5%, and a broken promise at 1%.
    private const double Gain = 0.05, Breach = 0.01;

    // From fewer errors than this, their standard deviation is uncertain by more than a fifth.
    private const int EnoughStandards = 12;

    /// <summary>The doubts that the cross-validated predictions of the standards raise about the regression itself.</summary>
    public static IEnumerable<FitWarning> OfStandards(Targets targets, SamplePrediction[] standards)
    {
        var gains = targets.Quantities.Select(name => Gains(QuantityAccuracy.Tested(name, standards)))
            .Concat(targets.Classes.Select(set => Gains(ClassAccuracy.Tested(set.Name, standards))));
        foreach (var (name, gain) in targets.Names().Zip(gains))
        {
            if (gain.Mean() <= Normal.InvCDF(0, 1, 1 - Gain) * gain.StandardDeviation() / Math.Sqrt(gain.Length))
            {
                yield return new(
                    WarningCodes.NoBetterThanMean,
                    $"In cross-validation, {name} was not predicted clearly better than by "
                        + (targets.Quantities.Contains(name) ? "the mean of the standards." : "the shares of its classes."),
                    "Check that the known values go with their samples, or add standards.");
            }
            else if (gain.Length < EnoughStandards)
            {
                yield return new(
                    WarningCodes.FewStandards,
                    $"{name} rests on {gain.Length} standards, which show only roughly how wrong it can be.",
                    "Add standards.");
            }
        }

        foreach (string name in targets.Quantities)
        {
            if (Stray(QuantityAccuracy.Tested(name, standards)) is [var stray])
            {
                yield return new(
                    WarningCodes.UnusualStandards,
                    Invariant($"The standard whose {name} is given as {stray.Known:G6} is predicted at {stray.Value:G3}.")
                        + " No other is nearly so far off.",
                    "Check that known value. If the measurement was at fault, leave it out with --exclude.");
            }
        }
    }

    /// <summary>The doubts about particular samples, and about promises that known values of new samples break.</summary>
    public static IEnumerable<FitWarning> OfSamples(RegressionResult result)
    {
        var flagged = result.Samples.Where(one => one.Outside != OutsideStandards.None).ToLookup(one => one.IsStandard);
        if (flagged[true].Count() is > 0 and int standards)
        {
            yield return new(
                WarningCodes.UnusualStandards,
                $"{standards} of the standards {(standards == 1 ? "is" : "are")} unlike the others.",
                "If the measurement was at fault, leave it out with --exclude.");
        }

        SamplePrediction[] others = [.. result.Samples.Where(one => !one.IsStandard)];
        if (flagged[false].Count() is > 0 and int outside)
        {
            yield return new(
                WarningCodes.OutsideStandards,
                $"{outside} of the {others.Length} predicted samples {(outside == 1 ? "lies" : "lie")} outside the standards.",
                "Do not rely on their predictions or intervals. Add standards that are like them.");
        }

        foreach (string name in result.Targets.Quantities)
        {
            if (QuantityAccuracy.Of(name, others) is { } test
                && Binomial.CDF(QuantityMargin.Coverage, test.Count, Math.Round(test.Coverage * test.Count)) < Breach)
            {
                yield return new(
                    WarningCodes.NarrowIntervals,
                    Invariant($"Only {100 * test.Coverage:0}% of the known values of {name} lie within their 95% intervals."),
                    "The new samples differ from the standards. Add some of them to the standards.");
            }
        }

        foreach (var set in result.Targets.Classes)
        {
            var tested = ClassAccuracy.Tested(set.Name, others);
            int correct = tested.Count(one => one.Label == one.Known);
            if (tested is not [] && Binomial.CDF(tested.Average(one => one.Probability), tested.Length, correct) < Breach)
            {
                yield return new(
                    WarningCodes.NarrowIntervals,
                    $"Only {correct} of {tested.Length} known classes of {set.Name} were found, which is fewer than the "
                        + "probabilities promise.",
                    "The new samples differ from the standards. Add some of them to the standards.");
            }
        }
    }

    /// <summary>The worst prediction, if a t-test against the other errors rejects it even as the worst of so many.</summary>
    private static QuantityPrediction[] Stray(QuantityPrediction[] tests)
    {
        QuantityPrediction[] sorted = [.. tests.OrderByDescending(test => Math.Abs(test.Known - test.Value))];
        double worst = Math.Abs(sorted[0].Known - sorted[0].Value);
        double others = sorted.Skip(1).Select(test => (test.Known - test.Value) / worst).RootMeanSquare();
        double limit = StudentT.InvCDF(0, 1, Math.Max(tests.Length - 1, 1), 1 - (Breach / (2 * tests.Length)));
        return others * limit < 1 ? sorted[..1] : [];
    }

    /// <summary>By how much each squared error is less than that of the mean.</summary>
    private static double[] Gains(QuantityPrediction[] tests)
    {
        double mean = tests.Average(test => test.Known), unit = tests.Max(test => Math.Abs(test.Known - mean));
        return Array.ConvertAll(
            tests, test => Math.Pow((test.Known - mean) / unit, 2) - Math.Pow((test.Known - test.Value) / unit, 2));
    }

    /// <summary>By how much each Brier score is less than that of the classes' shares.</summary>
    private static double[] Gains(ClassPrediction[] tests)
    {
        var shares = tests.CountBy(test => test.Known!).ToDictionary(one => one.Key, one => (double)one.Value / tests.Length);
        static double Brier(IReadOnlyDictionary<string, double> probabilities, string known) =>
            probabilities.Sum(one => Math.Pow(one.Value - (one.Key == known ? 1 : 0), 2));
        return Array.ConvertAll(tests, test => Brier(shares, test.Known!) - Brier(test.Probabilities, test.Known!));
    }
}
