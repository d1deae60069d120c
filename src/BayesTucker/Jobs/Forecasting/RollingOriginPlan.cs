using BayesTucker.Analysis;
using BayesTucker.Datasets;
using BayesTucker.Ensemble;
using BayesTucker.HoldOuts;
using BayesTucker.Neighbours;
using BayesTucker.Preparing;
using BayesTucker.Tensors;

namespace BayesTucker.Forecasting;

/// <summary>
/// The plan for a forecast. Each model forecasts earlier stretches from what came before them. A cell's depth is its horizon.
/// </summary>
internal sealed class RollingOriginPlan : ValidationPlan
{
    private readonly TrainingData _data;
    private readonly SeriesLayout _layout;
    private readonly int[] _ahead;

    /// <summary>Picks the test entries.</summary>
    /// <param name="data">The series so far, with its time axis.</param>
    /// <param name="steps">The slices that each forecast adds.</param>
    /// <param name="origins">The first slice of each earlier stretch.</param>
    public RollingOriginPlan(TrainingData data, int steps, int[] origins)
    {
        (_data, _layout) = (data, data.Modes.Series!);
        _ahead = [.. data.Shape.Select((size, n) => n == Mode ? steps : size)];
        (TestSet Tests, int Origin)[] stretches =
            [.. origins.Select(origin => (Tests(origin, origins.Length), origin)).Where(one => one.Item1.Count > 0)];
        Stretches = stretches.Length;
        First = new Fold(
            TestSet.Join([.. stretches.Select(one => one.Tests)]),
            (model, workspace) => TestErrors.Join(
                workspace.Map(Stretches, (k, own) => Ahead(model, stretches[k].Origin).Test(stretches[k].Tests, own))));
    }

    /// <summary>The number of stretches that have readings to test on.</summary>
    public int Stretches { get; }

    public override Fold First { get; }

    public override SliceUnits? Channels => _data.Modes.Channels;

    public override SparseTensor Readings => _data.Surveyed;

    private int Mode => _layout.GrowingMode;

    public override FittedModel Finish(FittedModel tested, bool isAlone) =>
        Ahead(((NeighbourMember)tested).Relearn(_data), _data.Shape[Mode]);

    /// <summary>The stretch, which all channels share. Joining the tests made it the remainder of a gap's number.</summary>
    public override long EventOf(long gap) => gap % Stretches;

    /// <summary>The logarithm of the number of steps ahead that a cell of a forecast lies.</summary>
    public static double Horizon(SeriesLayout layout, int period, int[] index) =>
        Math.Log(1 + (index[layout.GrowingMode] * period) + (layout.CycleMode is null ? 0 : index[layout.StepMode]));

    private NeighbourMember Ahead(FittedModel model, int origin) =>
        ((NeighbourMember)model).Continue(new(Mode, origin), DenseTensor.FromFunction(_ahead, _ => double.NaN))!;

    private TestSet Tests(int origin, int stretches)
    {
        var box = Box.Whole(_ahead);
        box.Start[Mode] = origin;
        var all = Dataset.Of(new DenseTensor(new ArrayBoxes(_data.Readings!).Read(box), _ahead));
        var entries = new HoldOut(all, HoldOut.AtRandom(TestSet.MostEntries / stretches / box.Length, origin)).Entries;
        var numbers = Enumerable.Range(0, entries.Count);

        // The channels of one stretch share much of their error, but not all, so each counts as a gap of its own.
        return new TestSet(
            entries,
            Elementwise.Ones(entries.Count),
            [.. numbers.Select(e => -1L - _layout.Locate(_ahead, entries.PositionOf(e)).Channel)],
            [.. numbers.Select(e => new[] { Horizon(_layout, _layout.Period(_ahead), entries.IndexOf(e)) })],
            _data.Range.Unit);
    }
}
