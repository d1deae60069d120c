using BayesTucker.Constraints;
using BayesTucker.Datasets;
using BayesTucker.Kernels;

namespace BayesTucker.Predictors;

/// <summary>Puts directions together from a fit of each of their coordinates. All other channels are the first fit's.</summary>
/// <param name="cosines">Predicts the data with <see cref="Angles.Cosine"/> in place of each angle.</param>
/// <param name="sines">The same with <see cref="Angles.Sine"/>.</param>
/// <param name="angles">The channels that are directions.</param>
internal sealed class AnglePredictor(Predictor cosines, Predictor sines, Angles angles) : Predictor(cosines.Shape)
{
    /// <summary>Keeps the two fits' draws apart, although they come from one seed.</summary>
    private const int OtherSeed = 0x2545F491;

    public override double Error(ReadOnlySpan<int> index, double predicted, double reading) =>
        angles.Holds(index) ? Angles.Between(reading, predicted) : predicted - reading;

    /// <summary>An angle's quantiles go on past the ends of its scale, since wrapped ones would cross.</summary>
    public override Quantiles Quantiles(Cells cells, Uncertainty uncertainty, Workspace workspace)
    {
        var numbers = cosines.Quantiles(cells, uncertainty, workspace);
        var own = DirectionsAmong(cells, uncertainty, workspace).Directions.ToDictionary(one => one.Place);
        return new(cells.Count, At, values =>
        {
            var kept = own.Keys.ToDictionary(e => e, e => values[e]);
            numbers.Limit(values);
            foreach (var (e, value) in kept)
            {
                values[e] = value;
            }
        });

        double At(int e, double score) =>
            own.TryGetValue(e, out var one) ? angles.Wrap(one.Index, one.Mean) + (score * one.Std) : numbers.Marginal(e, score);
    }

    public override IEnumerable<double[]> Scores(Cells cells, int seed, Workspace workspace) =>
        cosines.Scores(cells, seed, workspace);

    public override IEnumerable<FitWarning> QuantileWarnings(Uncertainty uncertainty) => cosines.QuantileWarnings(uncertainty);

    protected override void WriteMoments(Cells cells, Uncertainty uncertainty, double[]? mean, double[]? std, Workspace workspace)
    {
        cosines.Write(cells, uncertainty, mean, std, workspace);
        foreach (var one in DirectionsAmong(cells, uncertainty, workspace).Directions)
        {
            mean?[one.Place] = angles.Wrap(one.Index, one.Mean);
            std?[one.Place] = one.Std;
        }
    }

    /// <summary>
    /// A direction turns by the coordinates' standardised errors along the circle. That is standard again, so the draws have the
    /// stated spread, and they keep their correlation over time.
    /// </summary>
    protected override IEnumerable<double[]> Sample(Cells cells, int seed, Uncertainty uncertainty, Workspace workspace)
    {
        var (own, directions) = DirectionsAmong(cells, uncertainty, workspace);
        var others = own is null ? Enumerable.Repeat<double[]>([], int.MaxValue)
            : sines.Draws(own, seed ^ OtherSeed, uncertainty, workspace);
        foreach (var (draw, other) in cosines.Draws(cells, seed, uncertainty, workspace).Zip(others))
        {
            foreach (var (k, one) in directions.Index())
            {
                var (sine, cosine) = double.SinCosPi(one.Mean / 180);
                double along = (cosine * Standard(other[k], one.Sine)) - (sine * Standard(draw[one.Place], one.Cosine));
                draw[one.Place] = angles.Wrap(one.Index, one.Mean + (one.Std * along));
            }

            yield return draw;
        }
    }

    private static double Standard(double value, Prediction from) => from.Std > 0 ? (value - from.Mean) / from.Std : 0;

    /// <summary>The cells that are angles, or null if none is, and what is known of each.</summary>
    private (Cells? Own, Direction[] Directions) DirectionsAmong(Cells cells, Uncertainty uncertainty, Workspace workspace)
    {
        List<(int Place, int[] Index)> found = [];
        cells.ForEach((e, index) => found.AddRange(angles.Holds(index) ? [(e, [.. index])] : []));
        if (found is [])
        {
            return (null, []);
        }

        var own = new Cells(EntryList.Of((IReadOnlyList<int[]>)found.ConvertAll(cell => cell.Index), Shape));
        var (x, y) = (cosines.Moments(own, uncertainty, workspace), sines.Moments(own, uncertainty, workspace));
        return (own, [.. found.Select(
            (cell, k) => new Direction(cell.Place, cell.Index, new(x.Mean[k], x.Std[k]), new(y.Mean[k], y.Std[k])))]);
    }

    private sealed record Direction(int Place, int[] Index, Prediction Cosine, Prediction Sine)
    {
        private readonly (double Mean, double Std) _moments = Angles.Direction(Cosine, Sine);

        public double Mean => _moments.Mean;

        public double Std => _moments.Std;
    }
}
