using MathNet.Numerics.Distributions;

namespace BayesTucker.Monitoring;

/// <summary>Turns a record of misfits into the limit that an ordinary slice passes at some rate. It is for one thread.</summary>
internal sealed class LimitRule(double rate)
{
    private readonly double _normal = Normal.InvCDF(0, 1, 1 - rate);
    private readonly Dictionary<int, double> _student = [];

    public static double Checked(double rate) => rate is > 0 and < 0.5 ? rate : throw new ArgumentException(
        FormattableString.Invariant($"The rate of false alarms is {rate}. It must be between 0 and 0.5, such as 0.01."));

    /// <summary>Student's t allows for the record's own uncertainty.</summary>
    public double Upper(MisfitLimit usual, double freedom)
    {
        int slices = Math.Max(usual.Slices, 1);
        if (!_student.TryGetValue(slices, out double factor))
        {
            _student[slices] = factor = StudentT.InvCDF(0, 1, Math.Max(slices - 1, 1), 1 - rate) * Math.Sqrt(1 + (1.0 / slices));
        }

        // The logarithm of a variance from f degrees of freedom scatters by √(2 / f), however alike the slices are.
        return Math.Exp(usual.MeanLog + Math.Max(usual.LogStd * factor, _normal * Math.Sqrt(2 / freedom)));
    }
}
