using System.Globalization;
using MathNet.Numerics.Distributions;

namespace BayesTucker;

/// <summary>
/// The line amount = intercept + slope × concentration, fitted to standards: the samples whose concentration is known.
/// With fewer than three standards, or with one concentration among them, it passes through zero.
/// </summary>
public sealed class CalibrationLine
{
    // The upper end of a central 95% interval.
    private const double Quantile = 0.975;

    private readonly int _freedom;
    private readonly double _centre, _spread, _meanVariance, _residualVariance, _ownVariance;

    internal CalibrationLine(string substance, int component, Standard[] standards, FitWarning[] warnings)
    {
        (Substance, Component, Standards, WarningDetails) = (substance, component, standards.AsReadOnly(), warnings.AsReadOnly());
        bool hasIntercept = standards.Length > 2 && standards.DistinctBy(s => s.Concentration).Count() > 1;
        (_centre, double level) =
            hasIntercept ? (standards.Average(s => s.Concentration), standards.Average(s => s.Amount)) : (0, 0);
        _spread = standards.Sum(s => Square(s.Concentration - _centre));
        Slope = standards.Sum(s => (s.Concentration - _centre) * (s.Amount - level)) / _spread;
        Intercept = level - (Slope * _centre);

        double loss = standards.Sum(s => Square(s.Amount - Intercept - (Slope * s.Concentration)));
        RSquared = standards.Sum(s => Square(s.Amount - level)) is > 0 and double total ? 1 - (loss / total) : 0;
        _freedom = standards.Length - (hasIntercept ? 2 : 1);
        _ownVariance = standards.Average(s => Square(s.AmountStd));
        _residualVariance = _freedom > 0 ? loss / _freedom : _ownVariance;
        _meanVariance = hasIntercept ? 1.0 / standards.Length : 0;
    }

    /// <summary>The name of what is measured.</summary>
    public string Substance { get; }

    /// <summary>The component that measures the substance, counted from 0.</summary>
    public int Component { get; }

    /// <summary>The points that the line was fitted to.</summary>
    public IReadOnlyList<Standard> Standards { get; }

    /// <summary>The amount per unit of concentration.</summary>
    public double Slope { get; }

    /// <summary>The amount at a concentration of zero.</summary>
    public double Intercept { get; }

    /// <summary>The share of the variation in the standards' amounts that the line explains.</summary>
    public double RSquared { get; }

    /// <summary>Reasons to doubt the line, as sentences. They number the components from 1.</summary>
    public IReadOnlyList<string> Warnings => WarningDetails.Sentences();

    /// <summary>The <see cref="Warnings"/>, each as a code for programs, a message and a remedy.</summary>
    public IReadOnlyList<FitWarning> WarningDetails { get; }

    /// <summary>The concentration in each sample.</summary>
    /// <remarks>
    /// The interval is that of inverse prediction from the standards' scatter about the line, with Student's t. It widens for a
    /// sample whose amount is less certain than the standards' are.
    /// </remarks>
    /// <param name="samples">The fitted samples, or new ones measured against the same components.</param>
    public Concentration[] Predict(SampleAmounts samples)
    {
        ArgumentNullException.ThrowIfNull(samples);
        if (Component >= samples.Values.Rows)
        {
            throw new ArgumentException($"The line of {Substance} was made with more components than these samples have.");
        }

        double normal = Normal.InvCDF(0, 1, Quantile);
        double student = _freedom > 0 ? StudentT.InvCDF(0, 1, _freedom, Quantile) : normal;
        return [.. Enumerable.Range(0, samples.Count).Select(i =>
        {
            double value = (samples.Values[Component, i] - Intercept) / Slope;
            double scatter = _residualVariance * (1 + _meanVariance + (Square(value - _centre) / _spread));
            double extra = Math.Max(Square(samples.Std[Component, i]) - _ownVariance, 0);
            double reach = Math.Sqrt((Square(student) * scatter) + (Square(normal) * extra)) / Math.Abs(Slope);
            return new Concentration(value, value - reach, value + reach);
        })];
    }

    /// <summary>The substance, its component numbered from 1, and how well the line fits.</summary>
    public override string ToString() => string.Create(
        CultureInfo.InvariantCulture,
        $"{Substance}: component {Component + 1}, R² {RSquared:F4} on {Standards.Count} standard")
        + (Standards.Count == 1 ? "" : "s");

    private static double Square(double x) => x * x;
}
