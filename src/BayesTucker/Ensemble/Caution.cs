using System.Numerics.Tensors;
using BayesTucker.Tensors;

namespace BayesTucker.Ensemble;

/// <summary>How a member's weight falls where its own error bar is wide.</summary>
/// <param name="Power">The power of the standard deviation that divides the weight.</param>
/// <param name="Unit">The unit in which the scores take the standard deviation.</param>
/// <param name="Usual">
/// Each member's mean logarithm of it in the test. That stands in at a cell with a reading, where no test has been: a member that
/// passes through the reading is sure of itself there, and has only kept the noise.
/// </param>
internal sealed record Caution(double Power, double Unit, double[] Usual)
{
    /// <summary>Below this share of the data's size, a standard deviation is as good as zero.</summary>
    private const double Least = 1e-12;

    /// <summary>No fit gives a larger power.</summary>
    private const double MostPower = 100;

    public static double LogStd(double std) => Math.Log(Math.Clamp(std, Least, 1 / Least));

    public static Caution? Read(NamedArrays arrays, int members) => !arrays.Has("std_power") ? null : new(
        arrays.Number("std_power", x => x is > 0 and < MostPower), arrays.Number("std_unit", x => x > 0),
        arrays.Numbers("std_usual", members, x => Math.Abs(x) < 1 - Math.Log(Least)));

    /// <summary>What a standard deviation adds to a member's score.</summary>
    public double Score(double std) => -Power * LogStd(std / Unit);

    /// <summary>Writes what is added to each member's score at a cell with a reading.</summary>
    public void ScoreAtReading(Span<double> scores) => TensorPrimitives.Multiply(Usual, -Power, scores);

    public void Write(NamedArrays arrays)
    {
        arrays.Add("std_power", Power);
        arrays.Add("std_unit", Unit);
        arrays.Add("std_usual", Usual);
    }
}
