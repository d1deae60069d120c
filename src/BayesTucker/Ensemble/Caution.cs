using BayesTucker.Tensors;

namespace BayesTucker.Ensemble;

/// <summary>How a member's weight falls where its own error bar is wide.</summary>
/// <param name="Power">The power of the standard deviation that divides the weight.</param>
/// <param name="Unit">The unit in which the scores take the standard deviation.</param>
internal sealed record Caution(double Power, double Unit)
{
    /// <summary>Below this share of the data's size, a standard deviation is as good as zero.</summary>
    private const double Least = 1e-12;

    /// <summary>No fit gives a larger power.</summary>
    private const double MostPower = 100;

    public static double LogStd(double std) => Math.Log(Math.Clamp(std, Least, 1 / Least));

    public static Caution? Read(NamedArrays arrays) => !arrays.Has("std_power") ? null
        : new(arrays.Number("std_power", x => x is > 0 and < MostPower), arrays.Number("std_unit", x => x > 0));

    /// <summary>What a standard deviation adds to a member's score.</summary>
    public double Score(double std) => -Power * LogStd(std / Unit);

    public void Write(NamedArrays arrays)
    {
        arrays.Add("std_power", Power);
        arrays.Add("std_unit", Unit);
    }
}
