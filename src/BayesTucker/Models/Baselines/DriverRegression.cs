using BayesTucker.Kernels;
using BayesTucker.Neighbours;
using BayesTucker.Tensors;

namespace BayesTucker.Baselines;

/// <summary>
/// A regression of each channel on the channels that are known in advance, and smoothing of what that leaves. With several
/// modes of channels, a station's series follow that station's drivers.
/// </summary>
internal sealed class DriverRegression : INeighbourModel
{
    /// <summary>The cost grows with the square of the drivers. More than these are left to the series model.</summary>
    public const int MostDrivers = 16;

    /// <summary>The ridge, in steps' worth of data: a term is expected to explain no more than all of the variance.</summary>
    private const double Ridge = 1;

    private readonly SmoothingTask _task;
    private readonly ChannelIndex[] _drivers;

    /// <summary>For each series, the numbers of the series that drive it. A driver has none.</summary>
    private readonly int[][] _sources;

    private readonly Dictionary<int, DriverCurve> _curves;
    private readonly double[][] _slopes;

    /// <summary>What the drivers leave, and their effect, whose own forecast says how much an unknown driver costs.</summary>
    private readonly Smoothing _rest, _effect;

    public DriverRegression(SmoothingTask task, ChannelIndex[] drivers, DenseTensor data, Workspace workspace)
    {
        int[] shape = [.. data.Shape];
        (_task, _drivers) = (task, drivers);
        _sources = Array.ConvertAll(task.Layout.Offsets(shape).Channels, offset => Sources(Shapes.IndexAt(offset, shape), shape));
        var read = Reader(data);
        _curves = _sources.SelectMany(own => own).Distinct().ToDictionary(c => c, c => DriverCurve.Of(read(c), drivers.Length));
        _slopes = workspace.Map(_sources.Length, (c, own) => Regress(read(c), Terms(c, read), own));
        double[] effects = Effects(data);
        _rest = new Smoothing(task, Less(data, effects), workspace);
        _effect = new Smoothing(task, WhereKnown(data, effects), workspace);
    }

    public string Name => "regression on the drivers" + (_task.Period > 1 ? $" with a cycle of {_task.Period} steps" : "");

    public string Description => $"{Name}, along {_task.Layout.Description}";

    public void Write(NamedArrays arrays) => _rest.Write(arrays);

    public bool Fits(int[] shape) => _rest.Fits(shape);

    public INeighbourModel Relearn(DenseTensor data, Workspace workspace, bool isAfresh = false) =>
        new DriverRegression(_task, _drivers, data, workspace);

    public NeighbourMoments Predict(DenseTensor data, ReadOnlySpan<int> cells, Workspace workspace)
    {
        double[] effects = Effects(data);
        var moments = _rest.Predict(Less(data, effects), cells, workspace);
        var known = WhereKnown(data, effects);
        double[] doubts = _effect.Predict(known, cells, workspace).Variances;
        for (int i = 0; i < cells.Length; i++)
        {
            moments.Means[i] += effects[cells[i]];
            moments.Variances[i] += double.IsNaN(known.Storage[cells[i]]) ? doubts[i] : 0;
        }

        return moments;
    }

    public void DrawErrors(DenseTensor data, ReadOnlySpan<int> cells, Random random, Span<double> errors, Workspace workspace)
    {
        // Errors depend on where the gaps are, and not on the values.
        var (known, doubts) = (WhereKnown(data, new double[data.Length]), new double[cells.Length]);
        _rest.DrawErrors(data, cells, random, errors, workspace);
        _effect.DrawErrors(known, cells, random, doubts, workspace);
        for (int i = 0; i < cells.Length; i++)
        {
            errors[i] += double.IsNaN(known.Storage[cells[i]]) ? doubts[i] : 0;
        }
    }

    private static DenseTensor Less(DenseTensor data, double[] effects) =>
        new([.. data.Storage.Zip(effects, (value, effect) => value - effect)], [.. data.Shape]);

    /// <summary>The effects, with NaN wherever a driver has a gap.</summary>
    private DenseTensor WhereKnown(DenseTensor data, double[] effects)
    {
        var (steps, offsets) = _task.Layout.Offsets(data.Shape);
        double[] known = [.. effects];
        foreach (var (c, source) in _sources.SelectMany((sources, c) => sources.Select(source => (c, source))))
        {
            foreach (int step in steps.Where(step => double.IsNaN(data.Storage[step + offsets[source]])))
            {
                known[step + offsets[c]] = double.NaN;
            }
        }

        return new(known, [.. data.Shape]);
    }

    private int[] Sources(int[] index, int[] shape)
    {
        int mode = _drivers[0].Mode;
        int SeriesOf(ChannelIndex driver) => _task.Layout.Locate(
            shape, Shapes.Position([.. index.Select((i, n) => n == mode ? driver.Index : i)], shape)).Channel;
        return _drivers.Contains(new(mode, index[mode])) ? [] : Array.ConvertAll(_drivers, SeriesOf);
    }

    /// <summary>The function that copies out a series.</summary>
    private Func<int, double[]> Reader(DenseTensor data)
    {
        var (steps, offsets) = _task.Layout.Offsets(data.Shape);
        return c => Array.ConvertAll(steps, step => data.Storage[step + offsets[c]]);
    }

    private double[][] Terms(int series, Func<int, double[]> read) =>
        [.. _sources[series].SelectMany(source => _curves[source].Terms(read(source), _task.Period))];

    /// <summary>What the drivers add to each cell.</summary>
    private double[] Effects(DenseTensor data)
    {
        var ((steps, offsets), read) = (_task.Layout.Offsets(data.Shape), Reader(data));
        double[] effects = new double[data.Length];
        foreach (var (c, offset) in offsets.Index())
        {
            foreach (var (term, slope) in Terms(c, read).Zip(_slopes[c]))
            {
                for (int t = 0; t < steps.Length; t++)
                {
                    effects[steps[t] + offset] += slope * term[t];
                }
            }
        }

        return effects;
    }

    /// <summary>
    /// Regresses the surprises of a series on those of the terms. A cycle or a trend that both happen to have then explains
    /// nothing, as it would in a regression of the values.
    /// </summary>
    private double[] Regress(double[] values, double[][] terms, Workspace workspace)
    {
        workspace.Cancellation.ThrowIfCancellationRequested();
        double[] target = Surprises(values), slopes = new double[terms.Length];
        double[][] columns = Array.ConvertAll(terms, Surprises);
        var gram = new MatrixView(terms.Length, terms.Length);
        for (int i = 0; i < columns.Length; i++)
        {
            slopes[i] = Elementwise.Dot(columns[i], target);
            for (int j = 0; j <= i; j++)
            {
                gram[i, j] = gram[j, i] = Elementwise.Dot(columns[i], columns[j]);
            }

            // A term that repeats with the cycle has no surprises but those of rounding, and gets no slope.
            bool varies = gram[i, i] > 1e-12 * Elementwise.Dot(terms[i], terms[i]);
            gram[i, i] = varies ? gram[i, i] * (1 + (Ridge / target.Length)) : 1;
        }

        if (terms is [] || !SmallCholesky.Factor(gram))
        {
            return new double[terms.Length];
        }

        SmallCholesky.Solve(gram, slopes);
        return slopes;

        // The first reading of a phase has nothing to be surprised against.
        double[] Surprises(double[] series)
        {
            var filter = new SmoothingFilter(SmoothingSettings.Usual, _task.Period, 0, 0);
            var (surprises, isSeen) = (new double[series.Length], new bool[_task.Period]);
            for (int t = 0; t < series.Length; t++)
            {
                bool isRead = !double.IsNaN(values[t]);
                surprises[t] = isRead && isSeen[t % isSeen.Length] ? series[t] - filter.Next : 0;
                isSeen[t % isSeen.Length] |= isRead;
                filter.Take(isRead ? series[t] : double.NaN);
            }

            return surprises;
        }
    }
}
