using BayesTucker.Kernels;
using BayesTucker.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker;

/// <summary>An immutable tensor in Tucker form: a small core, multiplied in each mode by a factor.</summary>
/// <example><code>
/// DenseTensor data = TensorFile.Read("clean.npy").ToDense();
/// TuckerTensor found = ClassicTucker.Hosvd(data, [3, 3, 3]);
/// var doubled = new TuckerTensor(2 * found.Core, found.Factors);
/// Console.WriteLine(doubled[0, .., ..]);
/// </code></example>
public class TuckerTensor
{
    private readonly MatrixView[] _factors;

    /// <summary>Makes a Tucker tensor of its parts, such as those from TensorLy. The factors are copied.</summary>
    /// <param name="core">Finite entries, in two or more modes.</param>
    /// <param name="factors">A finite matrix for each mode, with a column for each index of the core in that mode.</param>
    /// <exception cref="ArgumentException">The parts do not fit together, or an entry is not finite.</exception>
    public TuckerTensor(DenseTensor core, IEnumerable<Matrix<double>> factors)
    {
        ArgumentNullException.ThrowIfNull(core);
        (Core, _factors) = (core, Array.ConvertAll(ResultShapes.Operands(factors), MathNetBridge.ToView));
        int[] rank = Shapes.Multiway([.. core.Shape]);
        if (!_factors.Select(factor => factor.Columns).SequenceEqual(rank) || Sizes.Contains(0))
        {
            throw new ArgumentException(
                $"The core is {Shapes.Describe(rank)}, and the factors are "
                + $"({string.Join(", ", _factors.Select(factor => $"{factor.Rows}×{factor.Columns}"))}). "
                + "Give one for each mode, with some rows and as many columns as the core's size in that mode.");
        }

        CheckFinite(core.Storage, rank, "the core");
        foreach (var (n, factor) in _factors.Index())
        {
            CheckFinite(factor.Data, [factor.Rows, factor.Columns], $"factor {n}");
        }
    }

    /// <summary>Copies the core and the factors.</summary>
    internal TuckerTensor(TensorView core, MatrixView[] factors) =>
        (Core, _factors) = (DenseTensor.FromView(core), Array.ConvertAll(factors, factor => factor.Copy()));

    /// <summary>The core, whose shape is the rank.</summary>
    public DenseTensor Core { get; }

    /// <summary>One matrix per mode, with a row per index and a column per component. Each read makes new copies.</summary>
    public IReadOnlyList<Matrix<double>> Factors => Array.ConvertAll(_factors, factor => factor.ToMatrix());

    /// <summary>The number of components in each mode.</summary>
    public IReadOnlyList<int> Rank => Core.Shape;

    /// <summary>The size of each mode of the full tensor.</summary>
    public IReadOnlyList<int> Shape => new IndexList(Sizes);

    /// <summary>The number of entries that the core and the factors have together.</summary>
    public long StoredCount => Core.Length + _factors.Sum(factor => (long)factor.Rows * factor.Columns);

    internal int[] Sizes => Array.ConvertAll(_factors, factor => factor.Rows);

    /// <summary>The factors where they lie, for reading only.</summary>
    internal IReadOnlyList<MatrixView> FactorViews => _factors;

    /// <summary>One entry of what <see cref="Reconstruct"/> gives.</summary>
    /// <param name="index">One number per mode, counted from 0.</param>
    public double this[params int[] index]
    {
        get
        {
            ArgumentNullException.ThrowIfNull(index);
            Shapes.CheckIndex(index, Sizes);
            return Expand(index, Array.ConvertAll(index, _ => 1)).Storage[0];
        }
    }

    /// <summary>Reconstructs only a part, as in <c>t[1..3, .., ^1]</c>. The whole may be far too large for memory.</summary>
    /// <inheritdoc cref="DenseTensor.this[ModeRange[]]"/>
    public DenseTensor this[params ModeRange[] ranges]
    {
        get
        {
            var part = Selection.Of(ranges, Sizes);
            return Expand(part.Start, part.Size).Reshape(part.Shape);
        }
    }

    /// <summary>Multiplies the core by the factors. A model of prepared data then undoes the preparation.</summary>
    /// <exception cref="ArgumentException">The shape has too many cells for one array.</exception>
    public DenseTensor Reconstruct() => Expand(new int[_factors.Length], Sizes);

    /// <summary>
    /// Writes what <see cref="Reconstruct"/> gives into an array of the caller's. For a large tensor, an array that is used
    /// again saves most of the time, which otherwise goes to the system's handing out fresh memory.
    /// </summary>
    /// <param name="destination">Gets every entry in row-major order, so its length must be the number of cells.</param>
    /// <exception cref="ArgumentException">The array has another length.</exception>
    public void ReconstructInto(double[] destination)
    {
        ArgumentNullException.ThrowIfNull(destination);
        if (destination.Length != Shapes.Cells(Sizes))
        {
            throw new ArgumentException(
                FormattableString.Invariant($"The array holds {destination.Length:N0} numbers, but the {Shapes.Describe(Sizes)} ")
                + FormattableString.Invariant($"tensor has {Shapes.Cells(Sizes):N0} cells. Give an array of that length."),
                nameof(destination));
        }

        Overwrite(new DenseTensor(destination, Sizes));
    }

    /// <inheritdoc/>
    public override string ToString() => $"{Shapes.Describe(Sizes)} Tucker tensor of rank {Shapes.Place(Core.View.Shape)}";

    internal virtual Workspace NewWorkspace() => new();

    /// <summary>The entries in a range of each mode.</summary>
    internal virtual DenseTensor Expand(int[] start, int[] size)
    {
        var result = TensorAlgebra.Uninitialised(size);
        using var workspace = NewWorkspace();
        workspace.Multiply(Core.View, [.. _factors.Select((factor, n) => factor.RowRange(start[n], size[n]))], result.View);
        return result;
    }

    /// <summary>Writes every entry over those of a tensor of the same shape.</summary>
    internal virtual void Overwrite(DenseTensor result)
    {
        using var workspace = NewWorkspace();
        workspace.Multiply(Core.View, _factors, result.View);
    }

    private static void CheckFinite(double[] values, int[] shape, string name)
    {
        if (Array.FindIndex(values, value => !double.IsFinite(value)) is >= 0 and int bad)
        {
            throw new ArgumentException($"The entry at {Shapes.Place(Shapes.IndexAt(bad, shape))} of {name} is not finite.");
        }
    }
}
