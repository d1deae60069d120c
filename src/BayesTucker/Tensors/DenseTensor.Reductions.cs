using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker;

public sealed partial class DenseTensor
{
    private DenseTensor Flat => new(Storage, [Length]);

    /// <summary>The sum of the entries that are not missing, which is 0 if all are.</summary>
    public double Sum() => Flat.Sum(0).Storage[0];

    /// <summary>The sums along a mode, skipping gaps. A sum of gaps alone is 0, as in NumPy's <c>nansum</c>.</summary>
    /// <param name="mode">The mode that is reduced, counted from 0.</param>
    /// <param name="keepMode">True to keep that mode with size 1, so that the result can be combined with this tensor.</param>
    public DenseTensor Sum(int mode, bool keepMode = false) => Reduce<Total>(mode, keepMode).Values;

    /// <summary>The number of entries that are not missing.</summary>
    public int CountObserved() => ObservedEntries.Count(Values);

    /// <summary>The numbers of entries along a mode that are not missing.</summary>
    /// <inheritdoc cref="Sum(int, bool)" path="/param"/>
    public DenseTensor CountObserved(int mode, bool keepMode = false) => Reduce<Total>(mode, keepMode).Counts;

    /// <summary>The mean of the entries that are not missing, or NaN if all are.</summary>
    public double Mean() => Flat.Mean(0).Storage[0];

    /// <summary>The means along a mode, skipping gaps. The mean of gaps alone is a gap.</summary>
    /// <inheritdoc cref="Sum(int, bool)" path="/param"/>
    public DenseTensor Mean(int mode, bool keepMode = false)
    {
        var (sums, counts) = Reduce<Total>(mode, keepMode);
        return sums / counts;
    }

    /// <summary>The least entry that is not missing, or NaN if all are.</summary>
    public double Min() => Flat.Min(0).Storage[0];

    /// <summary>The least entries along a mode, skipping gaps.</summary>
    /// <inheritdoc cref="Sum(int, bool)" path="/param"/>
    public DenseTensor Min(int mode, bool keepMode = false) => Extreme<Least>(mode, keepMode);

    /// <summary>The greatest entry that is not missing, or NaN if all are.</summary>
    public double Max() => Flat.Max(0).Storage[0];

    /// <summary>The greatest entries along a mode, skipping gaps.</summary>
    /// <inheritdoc cref="Sum(int, bool)" path="/param"/>
    public DenseTensor Max(int mode, bool keepMode = false) => Extreme<Greatest>(mode, keepMode);

    /// <summary>The standard deviation of the entries that are not missing, or NaN if there are too few.</summary>
    public double Std() => Std(sample: false);

    /// <inheritdoc cref="Std()"/>
    /// <param name="sample">True to divide by one less than their number, as MATLAB does. NumPy divides by their number.</param>
    public double Std(bool sample) => Flat.Std(0, sample: sample).Storage[0];

    /// <summary>The standard deviations along a mode, skipping gaps.</summary>
    /// <param name="mode">The mode that is reduced, counted from 0.</param>
    /// <param name="keepMode">True to keep that mode with size 1, so that the result can be combined with this tensor.</param>
    /// <param name="sample">True to divide by one less than the number of entries, as MATLAB does.</param>
    public DenseTensor Std(int mode, bool keepMode = false, bool sample = false)
    {
        var (squares, counts) = Reduce<SquaredDeviation>(mode, keepMode, Mean(mode).Storage);
        return (squares / counts.Map(count => Math.Max(count - (sample ? 1 : 0), 0))).Map(Math.Sqrt);
    }

    private DenseTensor Extreme<TReduction>(int mode, bool keepMode)
        where TReduction : struct, IReduction
    {
        var (extremes, counts) = Reduce<TReduction>(mode, keepMode);
        return extremes.WithMask(counts);
    }

    private (DenseTensor Values, DenseTensor Counts) Reduce<TReduction>(int mode, bool keepMode, double[]? centres = null)
        where TReduction : struct, IReduction
    {
        int[] shape = ResultShapes.Reduced(_shape, mode, keepMode);
        DenseTensor values = TensorAlgebra.Uninitialised(shape), counts = TensorAlgebra.Uninitialised(shape);
        Reductions.Along<TReduction>(Storage, _shape[mode], View.After(mode), centres, values.Storage, counts.Storage);
        return (values, counts);
    }
}
