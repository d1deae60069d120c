using BayesTucker.Kernels;
using BayesTucker.Predictors;
using BayesTucker.Tensors;

namespace BayesTucker.Forecasting;

/// <summary>A forecast in which some values are given. They come back as they are, with no uncertainty.</summary>
/// <param name="forecast">Predicts the rest.</param>
/// <param name="known">The given values, and NaN elsewhere.</param>
internal sealed class KnownPredictor(Predictor forecast, DenseTensor known) : Predictor(forecast.Shape)
{
    public override IEnumerable<FitWarning> QuantileWarnings(Uncertainty uncertainty) => forecast.QuantileWarnings(uncertainty);

    public override Quantiles Quantiles(Cells cells, Uncertainty uncertainty, Workspace workspace)
    {
        var (others, given) = (forecast.Quantiles(cells, uncertainty, workspace), ValuesAt(cells));
        return new(cells.Count, (e, score) => double.IsNaN(given[e]) ? others.Marginal(e, score) : given[e], values =>
        {
            others.Limit(values);
            Keep(given, values);
        });
    }

    protected override void WriteMoments(Cells cells, Uncertainty uncertainty, double[]? mean, double[]? std, Workspace workspace)
    {
        forecast.Write(cells, uncertainty, mean, std, workspace);
        foreach (var (e, value) in ValuesAt(cells).Index().Where(cell => !double.IsNaN(cell.Item)))
        {
            mean?[e] = value;
            std?[e] = 0;
        }
    }

    protected override IEnumerable<double[]> Sample(Cells cells, int seed, Uncertainty uncertainty, Workspace workspace)
    {
        double[] given = ValuesAt(cells);
        return forecast.Draws(cells, seed, uncertainty, workspace).Select(draw => Keep(given, draw));
    }

    private static double[] Keep(double[] given, double[] values)
    {
        ObservedEntries.CopyTo(given, values);
        return values;
    }

    private double[] ValuesAt(Cells cells)
    {
        double[] values = new double[cells.Count];
        cells.ForEach((e, index) => values[e] = known.Storage[Shapes.Position(index, Shape)]);
        return values;
    }
}
