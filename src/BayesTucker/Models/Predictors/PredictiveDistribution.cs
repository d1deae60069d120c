using BayesTucker.Distributions;
using BayesTucker.Predictors;

namespace BayesTucker;

/// <summary>
/// The whole distribution of each of some entries. A blend learns it from the readings that it held out, so counts get whole
/// numbers, dry days get zeros and skewed data gets lopsided intervals. Any other estimate answers from its Gaussian. It is
/// immutable and safe to share between threads.
/// </summary>
/// <typeparam name="T">Holds a number for each entry: a <see cref="DenseTensor"/>, or an array for a list.</typeparam>
/// <example>
/// <code>
/// var rain = Tucker.CompleteAuto(readings).PredictDistribution();
/// var (low, high) = rain.Interval(0.9);
/// DenseTensor wet = rain.ChanceAbove(0);
/// </code>
/// </example>
public sealed class PredictiveDistribution<T>
{
    /// <summary>So many halvings find a chance to eight digits.</summary>
    private const int Halvings = 30;

    private readonly Lazy<Quantiles> _quantiles;
    private readonly Func<double[], T> _wrap;

    internal PredictiveDistribution(Lazy<Quantiles> quantiles, IEnumerable<FitWarning> warnings, Func<double[], T> wrap) =>
        (_quantiles, WarningDetails, _wrap) = (quantiles, [.. warnings], wrap);

    /// <summary>Reasons to doubt the shape of the distribution, in sentences fit to show to a user.</summary>
    public IReadOnlyList<string> Warnings => WarningDetails.Sentences();

    /// <summary>The <see cref="Warnings"/>, each as a code for programs, a message and a remedy.</summary>
    public IReadOnlyList<FitWarning> WarningDetails { get; }

    /// <summary>The least value that each entry stays at or below with some probability.</summary>
    /// <param name="probability">Above 0 and below 1. 0.5 gives the median.</param>
    /// <exception cref="ArgumentOutOfRangeException">The probability is not in that range.</exception>
    public T Quantile(double probability) => At(NormalScore.Of(Checked(probability, nameof(probability))));

    /// <summary>The ends of the interval that holds each entry with at least some probability, and leaves equal tails.</summary>
    /// <param name="probability">Above 0 and below 1.</param>
    /// <exception cref="ArgumentOutOfRangeException">The probability is not in that range.</exception>
    public (T Low, T High) Interval(double probability = 0.95)
    {
        double score = NormalScore.Of((1 - Checked(probability, nameof(probability))) / 2);
        return (At(score), At(-score));
    }

    /// <summary>The probability that each entry is greater than a threshold.</summary>
    /// <param name="threshold">In the data's unit. With 0, it gives the chance of any rain, or of a yes.</param>
    /// <exception cref="ArgumentOutOfRangeException">The threshold is NaN.</exception>
    public T ChanceAbove(double threshold)
    {
        if (double.IsNaN(threshold))
        {
            throw new ArgumentOutOfRangeException(nameof(threshold), threshold, "A threshold must be a number.");
        }

        // Inverting the quantiles keeps the two in agreement, whatever piles and limits they have.
        double[] scores = new double[_quantiles.Value.Count];
        double step = NormalScore.Furthest;
        for (int halving = 0; halving < Halvings; halving++)
        {
            double[] values = _quantiles.Value.At(scores);
            step /= 2;
            for (int e = 0; e < scores.Length; e++)
            {
                scores[e] += values[e] > threshold ? -step : step;
            }
        }

        double end = NormalScore.Furthest - (2 * step);
        return _wrap(Array.ConvertAll(scores, score => Math.Abs(score) < end ? NormalScore.Chance(-score) : score < 0 ? 1 : 0));
    }

    internal static double Checked(double probability, string name) => probability is > 0 and < 1 ? probability
        : throw new ArgumentOutOfRangeException(name, probability, "A probability must be above 0 and below 1, such as 0.975.");

    private T At(double score) => _wrap(_quantiles.Value.At(score));
}
