using BayesTucker.Tensors;

namespace BayesTucker.Ensemble;

/// <summary>
/// The mixing of blends that were saved in version 1: that of the last test for an entry in an empty fibre, and that of the
/// first for any other.
/// </summary>
/// <param name="Shape">The tensor's shape.</param>
/// <param name="Tests">The tests.</param>
/// <param name="Weights">For each test, the members' weights.</param>
/// <param name="Observed">The row-major numbers of the fibres that have an observed entry, in rising order.</param>
internal sealed record FibreMixing(int[] Shape, BlendTest[] Tests, double[][] Weights, double[] Observed) : Mixing
{
    public const string ArrayName = "observed_fibres";

    public static FibreMixing Read(NamedArrays arrays, int[] shape, BlendTest[] tests, double[][] weights)
    {
        double[] keys = tests[^1].FibreMode is { } mode
            ? arrays.Numbers(ArrayName, null, key => key >= 0 && key < Shapes.Cells(shape) / shape[mode])
            : [];
        arrays.Require(keys.Zip(keys.Skip(1)).All(pair => pair.First < pair.Second), ArrayName, "is out of order");
        return new FibreMixing(shape, tests, weights, keys);
    }

    public override double At(int[] index, Span<double> weights)
    {
        int kind = Tests.Length > 1 && Array.BinarySearch(Observed, Key(index)) < 0 ? 1 : 0;
        Weights[kind].CopyTo(weights);
        return Tests[kind].IntervalScale;
    }

    public override void Write(NamedArrays arrays)
    {
        if (Tests.Length > 1)
        {
            arrays.Add(ArrayName, Observed);
        }
    }

    private double Key(ReadOnlySpan<int> index)
    {
        double key = 0;
        for (int n = 0; n < index.Length; n++)
        {
            key = n == Tests[1].FibreMode ? key : (key * Shape[n]) + index[n];
        }

        return key;
    }
}
