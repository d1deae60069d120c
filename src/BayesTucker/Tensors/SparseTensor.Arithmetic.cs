using BayesTucker.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker;

public sealed partial class SparseTensor
{
    /// <summary>The values as a vector, which may be empty and so is never handed out.</summary>
    private DenseTensor Listed => new(Storage, [Count]);

    /// <summary>Adds tensors of one shape. An absent entry counts as zero, and stays absent if it is so in both.</summary>
    /// <param name="left">The first operand.</param>
    /// <param name="right">The second operand.</param>
    public static SparseTensor operator +(SparseTensor left, SparseTensor right)
    {
        ArgumentNullException.ThrowIfNull(left);
        ArgumentNullException.ThrowIfNull(right);
        Shapes.CheckSame(right.Sizes, left.Sizes, "second tensor");
        return Stack([left, right], left.Order).ModeProduct([1, 1], left.Order);
    }

    /// <summary>Subtracts tensors of one shape. An absent entry counts as zero, and stays absent if it is so in both.</summary>
    /// <param name="left">The first operand.</param>
    /// <param name="right">The second operand.</param>
    public static SparseTensor operator -(SparseTensor left, SparseTensor right) => left + -right;

    /// <summary>Changes the sign of each entry that is present.</summary>
    /// <param name="tensor">The entries.</param>
    public static SparseTensor operator -(SparseTensor tensor) => tensor * -1;

    /// <summary>Multiplies each entry that is present by a number.</summary>
    /// <param name="left">The entries.</param>
    /// <param name="right">The number.</param>
    public static SparseTensor operator *(SparseTensor left, double right) =>
        (left ?? throw new ArgumentNullException(nameof(left))).Map(value => value * right);

    /// <summary>Multiplies a number by each entry that is present.</summary>
    /// <param name="left">The number.</param>
    /// <param name="right">The entries.</param>
    public static SparseTensor operator *(double left, SparseTensor right) => right * left;

    /// <summary>Divides each entry that is present by a number.</summary>
    /// <param name="left">The entries.</param>
    /// <param name="right">The number.</param>
    public static SparseTensor operator /(SparseTensor left, double right) =>
        (left ?? throw new ArgumentNullException(nameof(left))).Map(value => value / right);

    /// <summary>Applies a function to each entry that is present. The others stay absent.</summary>
    /// <param name="function">Gives an entry's new value.</param>
    public SparseTensor Map(Func<double, double> function) => new(Sizes, IndexStorage, Listed.Map(function).Storage);

    /// <summary>The sum of the entries that are present and not NaN.</summary>
    public double Sum() => Listed.Sum();

    /// <summary>The sums along a mode, skipping NaN. A sum is absent if all its entries are.</summary>
    /// <inheritdoc cref="DenseTensor.Sum(int, bool)" path="/param"/>
    public SparseTensor Sum(int mode, bool keepMode = false) =>
        Map(value => double.IsNaN(value) ? 0 : value).AddUp(mode, keepMode);

    /// <summary>The mean of the entries that are present and not NaN. Absent ones do not count as zeros.</summary>
    public double Mean() => Sum() / ObservedEntries.Count(Values);

    /// <summary>The means along a mode of the entries that are present and not NaN. Absent ones do not count as zeros.</summary>
    /// <inheritdoc cref="DenseTensor.Sum(int, bool)" path="/param"/>
    public SparseTensor Mean(int mode, bool keepMode = false)
    {
        SparseTensor sums = Sum(mode, keepMode), counts = Map(value => double.IsNaN(value) ? 0 : 1).AddUp(mode, keepMode);
        double[] means = [.. sums.Storage.Zip(counts.Storage, (sum, count) => sum / count)];
        return new SparseTensor(sums.Sizes, sums.IndexStorage, means);
    }

    /// <summary>The Frobenius norm of the entries that are present and not NaN.</summary>
    public double Norm() => Listed.Norm();

    /// <summary>
    /// Multiplies every fibre along a mode by a vector, which removes that mode. An absent entry counts as zero.
    /// </summary>
    /// <param name="vector">A weight for each index of the mode.</param>
    /// <param name="mode">The mode, counted from 0.</param>
    public SparseTensor ModeProduct(double[] vector, int mode)
    {
        ArgumentNullException.ThrowIfNull(vector);
        _ = ResultShapes.Contracted(Sizes, mode, vector.Length);
        double[] weighted = [.. Storage.Select((value, e) => value * vector[IndexStorage[mode][e]])];
        return new SparseTensor(Sizes, IndexStorage, weighted).AddUp(mode, keepMode: false);
    }

    /// <inheritdoc cref="ModeProduct(double[], int)"/>
    public SparseTensor ModeProduct(Vector<double> vector, int mode) =>
        ModeProduct((vector ?? throw new ArgumentNullException(nameof(vector))).ToArray(), mode);

    /// <summary>An entry for each fibre along a mode that has any, with their plain sum.</summary>
    private SparseTensor AddUp(int mode, bool keepMode)
    {
        int[] shape = ResultShapes.Reduced(Sizes, mode, keepMode);
        int[][] fibres = [.. IndexStorage];
        fibres[mode] = new int[Count];
        int[] others = [.. Enumerable.Range(0, Order).Where(n => n != mode)];
        var (firsts, sums) = (new List<int>(), new List<double>());
        foreach (int e in CoordinateSort.Sort(fibres, Sizes, others))
        {
            if (firsts is [.., int first] && CoordinateSort.Compare(fibres, first, fibres, e) == 0)
            {
                sums[^1] += Storage[e];
            }
            else
            {
                firsts.Add(e);
                sums.Add(Storage[e]);
            }
        }

        int[][] kept = shape.Length == Order ? fibres : Array.ConvertAll(others, n => fibres[n]);
        int[] entries = [.. firsts];
        return new SparseTensor(shape, Array.ConvertAll(kept, indices => CoordinateSort.Reorder(indices, entries)), [.. sums]);
    }
}
