using BayesTucker.Kernels;
using BayesTucker.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker;

/// <summary>An immutable tensor in Tucker form: a small core, multiplied in each mode by a factor.</summary>
public class TuckerTensor
{
    private readonly MatrixView[] _factors;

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

    internal int[] Sizes => Array.ConvertAll(_factors, factor => factor.Rows);

    /// <summary>Multiplies the core by the factors. A model of prepared data then undoes the preparation.</summary>
    /// <exception cref="ArgumentException">The shape has too many cells for one array.</exception>
    public DenseTensor Reconstruct() => Expand();

    /// <inheritdoc/>
    public override string ToString() => $"{Shapes.Describe(Sizes)} Tucker tensor of rank {Shapes.Place(Core.View.Shape)}";

    internal virtual Workspace NewWorkspace() => new();

    internal virtual DenseTensor Expand()
    {
        var result = TensorAlgebra.Uninitialised(Sizes);
        using var workspace = NewWorkspace();
        workspace.Multiply(Core.View, _factors, result.View);
        return result;
    }
}
