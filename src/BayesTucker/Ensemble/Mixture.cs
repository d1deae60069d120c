using BayesTucker.Distributions;
using BayesTucker.Kernels;
using BayesTucker.Outcomes;
using BayesTucker.Predictors;
using MathNet.Numerics.Random;

namespace BayesTucker.Ensemble;

/// <summary>The predictions of a mixture of any estimates. Its variance is their own plus their disagreement.</summary>
internal sealed class Mixture(Predictor[] members, Mixing mixing) : Predictor(members[0].Shape)
{
    public override IEnumerable<FitWarning> QuantileWarnings(Uncertainty uncertainty) => Warning.Applying((
        uncertainty == Uncertainty.Observation && mixing.Outcomes?.IsLearnt != true,
        new(
            WarningCodes.GaussianQuantiles,
            "This blend has too few held-out readings to learn the shape of its errors from, so its quantiles are Gaussian.",
            "Do not rely on them for counts, zeros or skewed data. A model that an earlier version saved can be fitted again.")));

    /// <summary>
    /// One number picks a member for each draw. That member's draw becomes a score by the mixture's own distribution function, so
    /// members that disagree still pull whole gaps apart.
    /// </summary>
    public override IEnumerable<double[]> Scores(Cells cells, int seed, Workspace workspace)
    {
        var random = new Xoshiro256StarStar(seed, threadSafe: false);
        var series = Array.ConvertAll(members, member => member.Scores(cells, random.Next(), workspace).GetEnumerator());
        double[][] weights = Array.ConvertAll(members, _ => new double[cells.Count]);
        var parts = Mix(cells, Uncertainty.Observation, wantsStd: true, workspace, (e, _, _, _, own) => Keep(own, weights, e));
        while (Array.TrueForAll(series, draws => draws.MoveNext()))
        {
            double pick = random.NextDouble();
            double[] scores = new double[cells.Count];
            for (int e = 0; e < scores.Length; e++)
            {
                int k = Picked(weights, e, pick);
                scores[e] = weights[k][e] == 1 ? series[k].Current[e] : ScoreAmong(parts, weights, e, k, series[k].Current[e]);
            }

            yield return scores;
        }
    }

    protected override void WriteMoments(Cells cells, Uncertainty uncertainty, double[]? mean, double[]? std, Workspace workspace)
    {
        var outcomes = mean is not null && mixing.Outcomes is { MovesMeans: true } ? mixing.Outcomes : null;
        if (outcomes is not null && uncertainty == Uncertainty.Signal)
        {
            // The correction was learnt on readings, whose mean is the signal's.
            WriteMoments(cells, Uncertainty.Observation, mean, null, workspace);
            (mean, outcomes) = (null, null);
        }

        if ((mean ?? std) is not null)
        {
            Mix(cells, uncertainty, std is not null || outcomes is not null, workspace, (e, index, mixture, scale, _) =>
            {
                mean?[e] = outcomes?.Mean(outcomes.ChannelOf(index), mixture.Mean, scale * mixture.Std) ?? mixture.Mean;
                std?[e] = scale * mixture.Std;
            });
        }
    }

    protected override Marginal MarginalOf(Cells cells, Uncertainty uncertainty, Workspace workspace)
    {
        if (mixing.Outcomes is not { } outcomes || uncertainty == Uncertainty.Signal)
        {
            var (gaussian, hold) = (base.MarginalOf(cells, uncertainty, workspace), HoldChances(cells));
            return (e, score) => hold(e, gaussian(e, score));
        }

        var found = new CellOutcomes(outcomes, cells.Count);
        Mix(cells, uncertainty, wantsStd: true, workspace, (e, index, mixture, scale, _) =>
            found.Set(e, outcomes.ChannelOf(index), mixture.Mean, scale * mixture.Std, mixing.IsTested(index)));
        return found.At;
    }

    /// <summary>A draw of readings takes each cell's own quantile, at scores that vary together as the members' do.</summary>
    protected override IEnumerable<double[]> Sample(Cells cells, int seed, Uncertainty uncertainty, Workspace workspace)
    {
        if (mixing.Outcomes is null || uncertainty == Uncertainty.Signal)
        {
            return Stretched(cells, seed, uncertainty, workspace);
        }

        var quantiles = new Quantiles(cells.Count, MarginalOf(cells, uncertainty, workspace), _ => { });
        return Scores(cells, seed, workspace).Select(quantiles.At);
    }

    private static void Keep(double[] own, double[][] weights, int entry)
    {
        for (int k = 0; k < own.Length; k++)
        {
            weights[k][entry] = own[k];
        }
    }

    /// <summary>The score, in the mixture of the members' Gaussians, of the value that has some score in one of them.</summary>
    private static double ScoreAmong(Part[] parts, double[][] weights, int entry, int member, double score)
    {
        double value = parts[member].Mean[entry] + (score * parts[member].Std![entry]), chance = 0;
        for (int k = 0; k < parts.Length; k++)
        {
            double distance = value - parts[k].Mean[entry];
            double own = k == member || distance == 0 ? score : distance / parts[k].Std![entry];
            chance += weights[k][entry] * NormalScore.Chance(own);
        }

        return NormalScore.Of(chance);
    }

    private static int Picked(double[][] weights, int entry, double pick)
    {
        int k = 0;
        while (k < weights.Length - 1 && (pick -= weights[k][entry]) >= 0)
        {
            k++;
        }

        return k;
    }

    /// <summary>One number picks a member for each draw, and that member's draw is stretched about the mixture's mean.</summary>
    private IEnumerable<double[]> Stretched(Cells cells, int seed, Uncertainty uncertainty, Workspace workspace)
    {
        var random = new Xoshiro256StarStar(seed, threadSafe: false);
        var series =
            Array.ConvertAll(members, member => member.Draws(cells, random.Next(), uncertainty, workspace).GetEnumerator());
        double[] centres = new double[cells.Count], scales = new double[cells.Count], stated = centres;
        double[][] weights = Array.ConvertAll(members, _ => new double[cells.Count]);
        Mix(cells, uncertainty, wantsStd: false, workspace, (e, _, mixture, scale, own) =>
        {
            (centres[e], scales[e]) = (mixture.Mean, scale);
            Keep(own, weights, e);
        });
        if (mixing.Outcomes is { MovesMeans: true })
        {
            WriteMoments(cells, uncertainty, stated = new double[cells.Count], null, workspace);
        }

        var hold = HoldChances(cells);
        while (Array.TrueForAll(series, draws => draws.MoveNext()))
        {
            double pick = random.NextDouble();
            yield return [.. centres.Select((centre, e) =>
                hold(e, stated[e] + (scales[e] * (series[Picked(weights, e, pick)].Current[e] - centre))))];
        }
    }

    /// <summary>The signal of a yes-or-no entry is a probability, which this keeps between 0 and 1.</summary>
    private Func<int, double, double> HoldChances(Cells cells)
    {
        bool[] isChance = new bool[cells.Count];
        if (mixing.Outcomes is { MovesMeans: true } outcomes)
        {
            cells.ForEach((e, index) => isChance[e] = outcomes.KindOf(outcomes.ChannelOf(index)).IsYesOrNo);
        }

        return (e, value) => isChance[e] ? Math.Clamp(value, 0, 1) : value;
    }

    /// <summary>
    /// Shows each cell's index, its mixture, the calibration's factor, and the weights. The arrays are lent for the call only.
    /// </summary>
    private Part[] Mix(
        Cells cells, Uncertainty uncertainty, bool wantsStd, Workspace workspace,
        Action<int, int[], MixtureMoments, double, double[]> visit)
    {
        // The weights were learnt with the error bars of readings, so the signal has the same ones.
        bool isShared = mixing.Caution is not null && uncertainty == Uncertainty.Observation;
        var parts = Array.ConvertAll(members, member =>
        {
            double[] mean = new double[cells.Count];
            double[]? std = wantsStd || isShared ? new double[cells.Count] : null;
            double[]? measured = isShared ? std : mixing.Caution is null ? null : new double[cells.Count];
            member.Write(cells, uncertainty, mean, std, workspace);
            if (measured is not null && !isShared)
            {
                member.Write(cells, Uncertainty.Observation, null, measured, workspace);
            }

            return new Part(mean, std, measured);
        });
        double[] weights = new double[members.Length];
        cells.ForEach((e, index) =>
        {
            for (int k = 0; k < weights.Length; k++)
            {
                weights[k] = mixing.Caution?.Score(parts[k].Measured![e]) ?? 0;
            }

            double scale = mixing.At(index, weights);
            MixtureMoments mixture = default;
            for (int k = 0; k < weights.Length; k++)
            {
                mixture.Add(weights[k], parts[k].Mean[e], parts[k].Std?[e] ?? 0);
            }

            visit(e, index, mixture, scale, weights);
        });
        return parts;
    }

    /// <summary>One member's means, its standard deviations, and those of its measurements.</summary>
    private sealed record Part(double[] Mean, double[]? Std, double[]? Measured);
}
