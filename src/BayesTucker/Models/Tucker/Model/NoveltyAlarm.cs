using BayesTucker.Kernels;
using BayesTucker.Monitoring;
using BayesTucker.Posteriors;
using BayesTucker.Tensors;

namespace BayesTucker.NewSamples;

/// <summary>Says which new slices are unusual, by the misfits of the fitted ones, and where in them the misfit lies.</summary>
/// <param name="fitted">The model before it saw the new slices.</param>
/// <param name="misfits">Each new entry's squared residual, in units of its noise.</param>
/// <param name="mode">The mode that the slices are new in.</param>
/// <param name="novelty">Each slice's distance from the model.</param>
internal sealed class NoveltyAlarm(Fitted fitted, SparseTensor misfits, int mode, double[] novelty)
{
    /// <summary>The formula for leaving a slice out fails as its entries' leverage nears 1.</summary>
    private const double MostLeverage = 0.8;

    /// <summary>A direction with less than this share of the largest energy is rounding error.</summary>
    private const double Rounding = 1e-14;

    /// <summary>
    /// A cause holds this share of the misfit, and so many times its fair share unless that is more than the last.
    /// </summary>
    private const double LeastShare = 0.1, FairShares = 3, ClearShare = 0.6;

    public double[] Novelty => novelty;

    private MisfitLimit Usual => field ??= Learn();

    /// <summary>False if the model has no record of its slices, so that the limit is that of Gaussian noise alone.</summary>
    public bool IsLearnt => fitted.Diagnosis.Slices is not [];

    /// <summary>For each new slice, the novelty that an ordinary one passes at some rate.</summary>
    public double[] Limits(double rate)
    {
        var upper = Usual.Upper(LimitRule.Checked(rate));
        double[] counts = new double[misfits.Sizes[mode]];
        Array.ForEach(misfits.IndexStorage[mode], slice => counts[slice]++);
        return Array.ConvertAll(counts, count => Math.Sqrt(upper(count)));
    }

    /// <summary>Scores the slices.</summary>
    /// <param name="findings">Gets the scores.</param>
    /// <param name="slices">Each slice's index in the monitor's data.</param>
    /// <param name="places">Where the indices of the other modes lie in that data, if they have moved.</param>
    public void Report(MonitorFindings findings, int[] slices, int[][]? places)
    {
        double[] limits = Limits(findings.Rate);
        foreach (int i in Enumerable.Range(0, slices.Length).Where(i => !double.IsNaN(novelty[i])))
        {
            var found = findings.At(slices[i])!;
            var causes = novelty[i] > limits[i] ? Causes(i) : null;
            (found.Novelty, found.Limit, found.IsScored, found.IsUnusualThroughout) = (novelty[i], limits[i], true, causes is []);
            foreach (var cause in causes ?? [])
            {
                found.Ring(cause with { Index = places?[cause.Mode][cause.Index] ?? cause.Index });
            }
        }

        if ((!IsLearnt || findings.Time is not null) && slices.Any(slice => findings.At(slice)!.IsUnusual))
        {
            findings.Warnings.Add(new(WarningCodes.AssumedLimit, IsLearnt
                ? "The past is too short to test the limit on slices that were not yet known, so alarms may come too often."
                : "The model has no record of its own slices, so the limit assumes Gaussian noise and may be too low."));
        }
    }

    public AlarmCause[] Causes(int slice)
    {
        int[] entries = [.. Enumerable.Range(0, misfits.Count).Where(e => misfits.IndexStorage[mode][e] == slice)];
        return [.. Enumerable.Range(0, misfits.Order).Where(n => n != mode && misfits.Sizes[n] > 1)
            .SelectMany(n => Causes(n, entries)).OrderByDescending(cause => cause.Share)];
    }

    private IEnumerable<AlarmCause> Causes(int other, int[] entries)
    {
        // A channel that was always noisy is no cause.
        double[] excess = new double[misfits.Sizes[other]];
        var known = IsLearnt ? fitted.Diagnosis.Slices[other] : null;
        foreach (int e in entries)
        {
            int i = misfits.IndexStorage[other][e];
            double own = known?.Counts[i] > 0 ? known.Squares[i] / known.Counts[i] : 1;
            excess[i] += misfits.Storage[e]
                - (own * fitted.Modes[other].SlicePrecision[i] * Fitted.MeanVariance(fitted.Modes[other]));
        }

        double total = excess.Sum(part => Math.Max(part, 0)),
        least = Math.Clamp(FairShares / excess.Length, LeastShare, ClearShare);
        return excess.Select((part, i) => new AlarmCause(other, i, part / total)).Where(cause => cause.Share >= least);
    }

    /// <summary>
    /// A fitted slice helped to make the core and the other factors, and h is its part of those parameters for each of its
    /// entries. They absorbed a share h of its squared residuals, and without it would be further off by 1/(1 − h) again. Its
    /// scores would also be measured against the other slices alone, which decides where each has a component to itself.
    /// </summary>
    private MisfitLimit Learn()
    {
        var own = fitted.Modes[mode].Mean;
        double parameters = fitted.Core.Length
            + fitted.Modes.Where((other, n) => n != mode && !other.IsFixed)
                .Sum(other => (other.Mean.Rows - other.Mean.Columns) * (double)other.Mean.Columns);
        if (!IsLearnt)
        {
            return new MisfitLimit(-2 * Math.Log(1 - Math.Min(parameters / fitted.Summary.ObservedCount, MostLeverage)), 0, 0);
        }

        using var workspace = new Workspace(threads: 1);
        var (squares, counts) = fitted.Diagnosis.Slices[mode];
        double[] isUsed = Array.ConvertAll(counts, count => count > 2 * own.Columns ? 1.0 : 0);
        var spread = workspace.Zeros(own.Columns, own.Columns);
        workspace.AddCongruence(own.T, Array.ConvertAll(counts, count => count > 0 ? 1.0 : 0), spread);
        double[] absorbed = Leverages(own, spread, workspace);

        // Even along a direction that no other slice has, noise gives the scores some spread.
        fitted.Modes[mode].Covariance.AddSum(workspace, isUsed, spread);
        double[] shares = Leverages(own, spread, workspace);

        // The fit shrinks a component by the noise in all of a slice's entries, and a slice sways it that much less.
        fitted.Modes[mode].Covariance.AddSum(workspace, [.. counts.Zip(isUsed, (n, used) => used * n / own.Rows)], spread);
        double[] swayed = Leverages(own, spread, workspace);
        return MisfitLimit.Of(Enumerable.Range(0, own.Rows).Where(i => isUsed[i] > 0).Select(i =>
        {
            double Left(double[] leverages) => 1 - Math.Min(parameters * leverages[i] / own.Columns / counts[i], MostLeverage);
            double scores = own.Rows * shares[i] / Math.Max(1 - shares[i], Rounding);
            return ((squares[i] / Left(absorbed) / Left(swayed)) + scores) / counts[i];
        }));
    }

    /// <summary>uᵀS⁺u for each row u.</summary>
    private static double[] Leverages(MatrixView rows, MatrixView spread, Workspace workspace) =>
        workspace.CongruenceDiagonal(rows.T, workspace.PseudoInverse(spread, Rounding)).Span.ToArray();
}
