using BayesTucker.Datasets;
using BayesTucker.Kernels;
using BayesTucker.Posteriors;
using BayesTucker.Preparing;
using BayesTucker.Tensors;
using static System.FormattableString;

namespace BayesTucker.Fitting;

/// <summary>Looks in a fit's residuals for signs that the data is not a low-rank signal plus white noise.</summary>
internal sealed class ResidualCheck
{
    /// <summary>Complete data is fitted so quickly that a look at more cells than this would be felt.</summary>
    private const double MostCells = 1 << 20;

    /// <summary>From this correlation on, the two neighbours of a gap would take a sixth off its error variance.</summary>
    private const double Correlated = 0.3;

    /// <summary>Chance gives a correlation this many standard errors once in 30,000 modes.</summary>
    private const double StandardErrors = 4;

    /// <summary>So many entries give a correlation to within 0.01, and more would be felt in a quick fit.</summary>
    private const int Compared = 1 << 15;

    /// <summary>One noise level cannot leave slices whose residuals differ by this factor in size.</summary>
    private const double Uneven = 10;

    /// <summary>Residuals below this share of the data's size are those of the tolerance, not of the data.</summary>
    private const double Exact = 1e-6;

    /// <summary>Offsets alone are no rival to a fit that leaves less than this share of the variance.</summary>
    private const double WellExplained = 0.1;

    private const string Advice = "Try --auto (TuckerOptions.Auto)";

    private readonly Fitted _fitted;
    private readonly ListedData _data;
    private readonly double[] _residuals;
    private readonly SliceMisfits[] _slices;

    /// <summary>Takes each residual in units of its entry's noise.</summary>
    private ResidualCheck(Fitted fitted, ListedData data, Workspace workspace)
    {
        var entries = data.Share;
        (_fitted, _data) = (fitted, data);
        _residuals = fitted.MeanAt(workspace, EntryList.Of(entries.IndexStorage, entries.Sizes));
        for (int e = 0; e < _residuals.Length; e++)
        {
            double precision = (data.Weights?[e] ?? 1) / fitted.NoiseVariance(entries.IndexStorage, e);
            _residuals[e] = (entries.Storage[e] - _residuals[e]) / fitted.Scale * Math.Sqrt(precision);
        }

        _slices = [.. entries.Sizes.Select((_, mode) => Misfits(mode))];
    }

    /// <summary>Checks a fit against the prepared data that it saw, as the chooser holds it.</summary>
    public static Diagnosis Diagnose(Fitted fitted, Dataset data, bool advises, Workspace workspace)
    {
        if (fitted.Scale == 0 || (data is not ListedData { AbsentIsZero: false } && Shapes.Cells(data.Shape) > MostCells))
        {
            return Diagnosis.None;
        }

        var check = new ResidualCheck(fitted, data as ListedData ?? Dataset.Of(data.Gather()), workspace);
        return new Diagnosis([.. check.Warnings(advises)], [.. check._slices.Select(check.InTypicalNoise)]);
    }

    /// <summary>
    /// Takes the components out of a centred fit if they would only add to the offsets' error, as they do where most slices have
    /// a handful of entries.
    /// </summary>
    public static Fitted WithoutOverfitting(Fitted fitted, ListedData prepared, Workspace workspace)
    {
        if (fitted is not { Preparation.Offsets: { } offsets, Summary.HasStructure: true }
            || prepared.AnyOf(prepared.Weights is not null)
            || new ResidualCheck(fitted, prepared, workspace).PredictionError() <= 1)
        {
            return fitted;
        }

        int[] rank = Array.ConvertAll(fitted.Modes, mode => mode.IsFixed ? mode.Mean.Columns : 1);
        var least = fitted.Truncated(workspace, rank);
        return least with
        {
            Core = new TensorView(rank),
            CoreCovariance = KroneckerCovariance.Zero(rank),
            NoisePrecision = least.NoisePrecision * least.NoiseInflation * Math.Pow(least.NoiseStd / offsets.NoiseStd, 2),
            Summary = least.Summary with { HasStructure = false, RankLimitReached = false, ExplainedShare = 0 },
        };
    }

    private IEnumerable<int> FilledEmptySlices(int mode) => Enumerable.Range(0, _slices[mode].Counts.Length)
        .Where(i => _slices[mode].Counts[i] == 0 && _fitted.Unfilled?.Answered.EmptySlices[mode][i] != true);

    private IEnumerable<FitWarning> Warnings(bool advises)
    {
        bool hasGaps = _fitted.Summary.ObservedCount < Shapes.Cells(_data.Shape);
        var modes = Enumerable.Range(0, _slices.Length);
        foreach (int n in modes.Where(n => FilledEmptySlices(n).Any()))
        {
            int[] empty = [.. FilledEmptySlices(n)];
            string which = empty is [int only]
                ? $"Slice {only} of mode {n} has" : Invariant($"{empty.Length:N0} slices of mode {n} have");
            bool isPredicted = _fitted.Modes[n] is { IsFixed: true } or { Smoothness.Strength: > 0 };
            string fill = isPredicted ? "a guess from the other slices" : "the average slice";
            yield return new(WarningCodes.EmptySlices, $"{which} no observed entry, so the fill there is {fill}.");
        }

        if (!advises || _fitted.NoiseStd < Exact * _fitted.Scale)
        {
            yield break;
        }

        if (SliceUnits.FindOtherUnits(_data, IsUneven)?.Mode is { } channels)
        {
            yield return new(
                WarningCodes.UnevenUnits,
                $"The slices of mode {channels} differ in size by orders of magnitude, so the largest decide the fit.",
                $"{Advice}, or --standardize {channels}.");
        }

        if (hasGaps && modes.Select(n => (Mode: n, Size: Correlation(n))).MaxBy(one => one.Size) is { Size: > Correlated } most)
        {
            yield return new(
                WarningCodes.CorrelatedResiduals,
                Invariant($"What the fit leaves is correlated along mode {most.Mode} ({most.Size:F2}), so neighbouring ") +
                    "entries would fill the gaps better, and the error bars may be too narrow.",
                $"{Advice}.");
        }

        if (hasGaps && _fitted.Preparation.Offsets is null && LosesToOffsets())
        {
            yield return new(
                WarningCodes.NoBetterThanOffsets,
                "The fit is no better than a mean with an offset for each slice.",
                $"{Advice}, or --center.");
        }
    }

    private SliceMisfits Misfits(int mode)
    {
        int[] slices = _data.Share.IndexStorage[mode];
        double[] squares = new double[_data.Shape[mode]], counts = new double[squares.Length];
        for (int e = 0; e < slices.Length; e++)
        {
            squares[slices[e]] += _residuals[e] * _residuals[e];
            counts[slices[e]]++;
        }

        _data.Team.Sum(squares);
        _data.Team.Sum(counts);
        return new SliceMisfits(squares, counts);
    }

    /// <summary>Takes a slice's own noise level out again, since a new slice is measured against a typical one.</summary>
    private SliceMisfits InTypicalNoise(SliceMisfits slices, int mode)
    {
        double typical = Fitted.MeanVariance(_fitted.Modes[mode]);
        return slices with { Squares = [.. slices.Squares.Zip(_fitted.Modes[mode].SlicePrecision, (s, p) => s / (p * typical))] };
    }

    private bool IsUneven(int mode)
    {
        double[] levels = [.. _slices[mode].Squares.Zip(
            _slices[mode].Counts, (square, count) => count < SliceUnits.FewestEntries ? 0 : square / count)
                .Where(level => level > 0)];
        return levels is [_, ..] && levels.Max() > Uneven * Uneven * levels.Min();
    }

    /// <summary>The correlation of adjacent residuals, less what chance explains. The entries are in row-major order.</summary>
    private double Correlation(int mode)
    {
        int[][] indices = _data.Share.IndexStorage;
        double[] sums = new double[3];
        for (int e = Math.Max((_residuals.Length - Compared) / 2, 0), next = e,
            end = Math.Min(e + Compared, _residuals.Length); e < end; e++)
        {
            int order = 1;
            while (next < _residuals.Length && (order = CompareWithNeighbour(indices, next, e, mode)) < 0)
            {
                next++;
            }

            if (order == 0)
            {
                var (a, b) = (_residuals[e], _residuals[next]);
                (sums[0], sums[1], sums[2]) = (sums[0] + (a * b), sums[1] + (((a * a) + (b * b)) / 2), sums[2] + 1);
            }
        }

        _data.Team.Sum(sums);
        return sums[1] > 0 && sums[0] / sums[1] > StandardErrors / Math.Sqrt(sums[2]) ? sums[0] / sums[1] : 0;
    }

    /// <summary>The order of one entry and the cell that follows another along a mode.</summary>
    private static int CompareWithNeighbour(int[][] indices, int entry, int other, int mode)
    {
        int difference = 0;
        for (int n = 0; n < indices.Length && difference == 0; n++)
        {
            difference = indices[n][entry] - indices[n][other] - (n == mode ? 1 : 0);
        }

        return difference;
    }

    /// <summary>
    /// The squared error that the fit should make on a new entry, in the unit of its scale. With p parameters and n entries it is
    /// (n + p)/n times the noise variance, which is Akaike's final prediction error.
    /// </summary>
    private double PredictionError()
    {
        double parameters = _fitted.Core.Length + _fitted.Modes.Zip(
            _slices, (mode, slices) => slices.Counts.Sum(entries => Math.Min(entries, mode.Mean.Columns))).Sum();
        return _fitted.UnitNoiseVariance * _fitted.NoiseInflation * (1 + (parameters / _fitted.Summary.ObservedCount));
    }

    private bool LosesToOffsets()
    {
        double count = _fitted.Summary.ObservedCount, mean = 0, error = PredictionError();
        _data.ForEach((_, value) => mean += value / _fitted.Scale / count);
        if (!_fitted.Summary.HasStructure || _data.AnyOf(_data.Weights is not null)
            || error < WellExplained * (1 - Math.Pow(_data.Team.Sum(mean), 2)))
        {
            return false;
        }

        var offsets = Offsets.Learn(_data);
        double doubt = offsets.Modes.Zip(_slices, (mode, slices) =>
            mode.Stds.Zip(slices.Counts, (std, entries) => entries * Math.Pow(std / _fitted.Scale, 2)).Sum()).Sum();
        return error > Math.Pow(offsets.NoiseStd / _fitted.Scale, 2) + (doubt / count);
    }
}
