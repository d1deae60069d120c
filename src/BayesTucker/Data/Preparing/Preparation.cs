using BayesTucker.Datasets;
using BayesTucker.Tensors;

namespace BayesTucker.Preparing;

/// <summary>The steps that go before a fit and are undone after it, in their order. Each may be absent.</summary>
/// <param name="Transform">A square root or a logarithm.</param>
/// <param name="Units">The same mean and spread for the slices of one mode.</param>
/// <param name="Offsets">The mean and the offsets that are taken out.</param>
internal sealed record Preparation(PowerTransform Transform = default, SliceUnits? Units = null, Offsets? Offsets = null)
{
    public static Preparation None { get; } = new();

    /// <summary>Learns the steps that the options ask for, each from what the one before leaves.</summary>
    public static Preparation Learn(Dataset data, TuckerOptions options)
    {
        if (data is ListedData { AbsentIsZero: true }
            && options is not { Center: false, Standardize: null, Transform: not ValueTransform.Log })
        {
            throw new ArgumentException(
                "Centring, standardising or a logarithm would change every zero that the list leaves out, and the tensor is " +
                "too large to hold them. Leave that option out, or use completion.");
        }

        var steps = new Preparation(PowerTransform.Learn(data, options.Transform));
        steps = options.Standardize is { } mode ? steps with { Units = SliceUnits.Learn(steps.Apply(data), mode) } : steps;
        return options.Center ? steps with { Offsets = Offsets.Learn(steps.Apply(data)) } : steps;
    }

    public static Preparation Read(NamedArrays arrays, int[] shape) =>
        new(PowerTransform.Read(arrays), SliceUnits.Read(arrays, shape), Offsets.Read(arrays, shape));

    public void Write(NamedArrays arrays)
    {
        Transform.Write(arrays);
        Units?.Write(arrays);
        Offsets?.Write(arrays);
    }

    /// <summary>The same steps for new slices of a mode. What belongs to each slice of that mode is learnt from them.</summary>
    public Preparation ForNewSlices(Dataset slices, int mode)
    {
        Transform.Check(ValueRange.Of(slices).Least);
        var steps = new Preparation(Transform);
        steps = steps with
        {
            Units = Units?.Mode == mode ? SliceUnits.Learn(steps.Apply(slices), mode) with { Common = Units.Common } : Units,
        };
        return steps with { Offsets = Offsets?.ForNewSlices(steps.Apply(slices), mode) };
    }

    public Dataset Apply(Dataset data) => this == None ? data : data.Map(Forward);

    public SparseTensor Apply(SparseTensor entries) => ((ListedData)Apply(Dataset.Of(entries))).Share;

    public double Forward(int[] index, double value)
    {
        value = Transform.Forward(value);
        return (Units?.Forward(index[Units.Mode], value) ?? value) - (Offsets?.At(index) ?? 0);
    }

    /// <summary>Puts the offsets and the unit back into a prepared value, which leaves only the transform to undo.</summary>
    public double Restore(int[] index, double value) =>
        (Gain(index) * (value + (Offsets?.At(index) ?? 0))) + (Units?.Centres[index[Units.Mode]] ?? 0);

    /// <summary>The same for a standard deviation, which takes in that of the offsets.</summary>
    public double RestoreStd(int[] index, double std) =>
        Gain(index) * (Offsets is null ? std : double.Hypot(std, Offsets.StdAt(index)));

    /// <summary>The mean and standard deviation on the data's own scale, from those of a prepared value.</summary>
    public (double Mean, double Std) Undo(int[] index, double mean, double std) =>
        Transform.Moments(Restore(index, mean), RestoreStd(index, std));

    private double Gain(int[] index) => Units?.Gain(index[Units.Mode]) ?? 1;
}
