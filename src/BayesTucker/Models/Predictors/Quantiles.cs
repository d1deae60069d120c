namespace BayesTucker.Predictors;

/// <summary>A cell's quantile at a normal score. It never falls as the score rises.</summary>
/// <param name="cell">The cell's place among those that were asked for.</param>
/// <param name="score">The probability, as a standard normal value.</param>
internal delegate double Marginal(int cell, double score);

/// <summary>The quantiles of some cells, within the limits that their values have.</summary>
/// <param name="Count">The number of cells.</param>
/// <param name="Marginal">Their quantiles without the limits.</param>
/// <param name="Limit">Holds a value for each cell to the limits, in place.</param>
internal sealed record Quantiles(int Count, Marginal Marginal, Action<double[]> Limit)
{
    /// <summary>Every cell's quantile at one score.</summary>
    public double[] At(double score) => At(_ => score);

    /// <summary>Each cell's quantile at a score of its own.</summary>
    public double[] At(double[] scores) => At(e => scores[e]);

    private double[] At(Func<int, double> score)
    {
        double[] values = new double[Count];
        for (int e = 0; e < values.Length; e++)
        {
            values[e] = Marginal(e, score(e));
        }

        Limit(values);
        return values;
    }
}
