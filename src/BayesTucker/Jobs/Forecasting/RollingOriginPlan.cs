using BayesTucker.Analysis;
using BayesTucker.Datasets;
using BayesTucker.Ensemble;
using BayesTucker.Families;
using BayesTucker.HoldOuts;
using BayesTucker.Kernels;
using BayesTucker.Neighbours;
using BayesTucker.Preparing;
using BayesTucker.Tensors;

namespace BayesTucker.Forecasting;

/// <summary>
/// The plan for a forecast. Each model forecasts earlier stretches from what came before them, and is shown just what the real
/// forecast is shown: a driver is known as far ahead, and a channel that has stopped is as far behind. A cell's depth is the
/// number of steps since its channel's last reading.
/// </summary>
internal sealed class RollingOriginPlan : ValidationPlan
{
    /// <summary>
    /// A model that has seen the future knows its level, so each is learnt again from the past alone, this many times. A stretch
    /// takes the latest of those before it.
    /// </summary>
    private const int Refits = 4;

    /// <summary>Slopes are expected to be about 1, so this lets the end of a driver change the errors twentyfold.</summary>
    private const double LackOfDriver = 3;

    /// <summary>A variance below this share of a series' roughness claims an exact forecast.</summary>
    private const double Exact = 1e-8;

    private readonly TrainingData _data;
    private readonly ForecastWindow _window;
    private readonly DenseTensor _known;
    private readonly int[] _shape;

    /// <summary>What each series holds before the window, in the unit of the tests.</summary>
    private readonly SeriesPast[] _pasts;

    /// <summary>The series that some stretch has readings of.</summary>
    private readonly HashSet<int> _tested = [];

    /// <summary>The logarithm of the depth of each cell of the window.</summary>
    private readonly double[] _depths;

    /// <summary>A flag for each step of the window at which a driver is unknown, and all errors are larger.</summary>
    private readonly bool[] _lacksDriver;

    /// <summary>The stretches that have readings to test on, oldest first, each with the end of what its models learn.</summary>
    private readonly (TestSet Tests, int Origin, int Learnt)[] _stretches;

    /// <summary>Picks the test entries.</summary>
    /// <param name="data">The series so far, with its time axis.</param>
    /// <param name="window">What is to be forecast.</param>
    /// <param name="origins">The first slice of each earlier stretch.</param>
    public RollingOriginPlan(TrainingData data, ForecastWindow window, int[] origins)
    {
        (_data, _window, _known) = (data, window, window.Cut(data.Readings!, window.First));
        _shape = [.. _known.Shape];
        var (steps, channels) = Layout.Offsets(data.Shape);
        int[] past = steps[..(window.First * Period)];
        _pasts = Array.ConvertAll(channels, channel =>
            SeriesPast.Of(Array.ConvertAll(past, step => data.Readings!.Storage[step + channel] / data.Range.Unit)));
        _depths = Depths();
        var (ahead, series) = Layout.Offsets(_shape);
        int[] drivers = Array.FindAll(series, offset => window.Drivers.Any(
            driver => Shapes.IndexAt(offset, _shape)[driver.Mode] == driver.Index));
        _lacksDriver = Array.ConvertAll(ahead, step => drivers.Any(driver => double.IsNaN(_known.Storage[step + driver])));
        _stretches =
        [
            .. from run in origins.Order().Chunk(((origins.Length - 1) / Refits) + 1)
               from origin in run
               let tests = Tests(origin, run[0], origins.Length)
               where tests.Count > 0
               select (tests, origin, run[0]),
        ];
        First = _stretches is [] ? null : new Fold(TestSet.Join([.. _stretches.Select(one => one.Tests)]), Test);
    }

    /// <summary>The first slice of each stretch that has readings to test on.</summary>
    public int[] Origins => Array.ConvertAll(_stretches, stretch => stretch.Origin);

    public override Fold? First { get; }

    public override SliceUnits? Channels => _data.Modes.Channels;

    public override SparseTensor Readings => _data.Surveyed;

    private SeriesLayout Layout => _window.Layout;

    private int Period => Layout.Period(_data.Shape);

    public override FittedModel Finish(FittedModel tested, bool isAlone) =>
        Learn(tested, _window.First, _data.Workspace).Continue(new(Layout.GrowingMode, _window.First), _known)!;

    /// <summary>The stretch, which all channels share. Joining the tests made it the remainder of a gap's number.</summary>
    public override long EventOf(long gap) => gap % _stretches.Length;

    /// <summary>What the weights and the calibration know of a cell: its depth, and whether the drivers are known.</summary>
    public double[] DepthsAt(int[] index)
    {
        int cell = Shapes.Position(index, _shape);
        return [_depths[cell], _lacksDriver[Layout.Locate(_shape, cell).Step] ? LackOfDriver : 0];
    }

    /// <summary>True if a cell of the window is given.</summary>
    public bool IsKnown(int[] index) => !double.IsNaN(_known[index]);

    /// <summary>The slices of a mode of channels that have readings and are to be forecast, but that no stretch tests.</summary>
    public ChannelIndex[] Untested(int mode)
    {
        var (steps, series) = Layout.Offsets(_shape);
        var wanted = Enumerable.Range(0, series.Length)
            .Where(c => _pasts[c].Start >= 0 && steps.Any(step => double.IsNaN(_known.Storage[step + series[c]])));
        ChannelIndex SliceOf(int c) => new(mode, Shapes.IndexAt(series[c], _shape)[mode]);
        return [.. wanted.Select(SliceOf).Except(_tested.Select(SliceOf))];
    }

    private NeighbourMember Learn(FittedModel model, int end, Workspace workspace) =>
        ((NeighbourMember)model).Relearn(new Tail(Layout.GrowingMode, end).Before(_data.Readings!), workspace, isAfresh: true);

    /// <summary>One stretch at a time, since each holds copies of the data. A model uses the threads by itself.</summary>
    private TestErrors Test(FittedModel model, Workspace workspace)
    {
        List<TestErrors> errors = [];
        foreach (var run in _stretches.GroupBy(stretch => stretch.Learnt))
        {
            var learnt = Learn(model, run.Key, workspace);
            foreach (var (tests, origin, _) in run)
            {
                workspace.Cancellation.ThrowIfCancellationRequested();
                workspace.Heap?.Keep();
                var ahead = learnt.Continue(Shown(origin), new(Layout.GrowingMode, origin));
                errors.Add(Humbled(ahead.Test(tests, workspace), tests));
            }
        }

        return TestErrors.Join(errors);
    }

    /// <summary>The readings up to the end of a stretch, without those that the real forecast lacks.</summary>
    private DenseTensor Shown(int origin)
    {
        var shown = new Tail(Layout.GrowingMode, origin + _window.Steps).Before(_data.Readings!);
        var ((steps, channels), (ahead, others)) = (Layout.Offsets(shown.Shape), Layout.Offsets(_known.Shape));
        for (int c = 0, first = origin * Period; c < channels.Length; c++)
        {
            for (int t = Math.Max(first - _pasts[c].Lag, 0); t < steps.Length; t++)
            {
                if (t < first || double.IsNaN(_known.Storage[ahead[t - first] + others[c]]))
                {
                    shown.Storage[steps[t] + channels[c]] = double.NaN;
                }
            }
        }

        return shown;
    }

    private double[] Depths()
    {
        var (steps, channels) = Layout.Offsets(_known.Shape);
        double[] depths = new double[_known.Length];
        foreach (var (c, channel) in channels.Index())
        {
            int missed = _pasts[c].Lag;
            foreach (int cell in steps.Select(step => step + channel))
            {
                depths[cell] = Math.Log(1 + missed);
                missed = double.IsNaN(_known.Storage[cell]) ? missed + 1 : 0;
            }
        }

        return depths;
    }

    /// <summary>
    /// A model that has only seen a channel stand still is sure that it will stay so. The model that answers has seen it move,
    /// so such a miss must not widen every interval by the inverse of a rounding error.
    /// </summary>
    private TestErrors Humbled(TestErrors found, TestSet tests) => new(found.Errors, [.. found.Variances.Select((variance, e) =>
    {
        double roughness = _pasts[SeriesOf(tests.Entries.IndexOf(e))].Roughness;
        return variance < Exact * roughness && found.Errors[e] * found.Errors[e] > Exact * roughness ? roughness : variance;
    })]);

    private int SeriesOf(int[] index) => Layout.Locate(_shape, Shapes.Position(index, _shape)).Channel;

    private TestSet Tests(int origin, int learnt, int stretches)
    {
        var isDrawn = HoldOut.AtRandom(TestSet.MostEntries / stretches / _known.Storage.Count(double.IsNaN), origin);
        var all = Dataset.Of(_window.Cut(_data.Readings!, origin))
            .Gather(index => !IsKnown(index) && _pasts[SeriesOf(index)].IsEstablished(learnt * Period, _window.First * Period));
        _tested.UnionWith(Enumerable.Range(0, all.Count).Select(e => SeriesOf(all.IndexOf(e))));
        var entries = all.Select([.. Enumerable.Range(0, all.Count).Where(e => isDrawn(all.IndexOf(e)) is not null)]);
        var indices = Enumerable.Range(0, entries.Count).Select(entries.IndexOf);

        // The channels of one stretch share much of their error, but not all, so each counts as a gap of its own.
        return new TestSet(
            entries,
            Elementwise.Ones(entries.Count),
            [.. indices.Select(index => -1L - SeriesOf(index))],
            [.. indices.Select(DepthsAt)],
            _data.Range.Unit);
    }
}
