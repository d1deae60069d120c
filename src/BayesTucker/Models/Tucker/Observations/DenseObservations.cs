using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Observations;

/// <summary>A complete dense tensor, read in place. The division by its scale is applied to the sums, never to a copy.</summary>
/// <param name="products">Reads the stored numbers.</param>
/// <param name="shape">The tensor's shape.</param>
/// <param name="sumOfSquares">That of the stored numbers.</param>
/// <param name="unit">What a stored 1 is in the caller's unit.</param>
/// <param name="workspace">The fit's workspace.</param>
internal sealed class DenseObservations(SlabProducts products, int[] shape, double sumOfSquares, double unit, Workspace workspace)
    : CompleteObservations(shape, unit * Math.Sqrt(sumOfSquares / Shapes.Cells(shape)), workspace)
{
    private readonly double _inverse = sumOfSquares > 0 ? 1 / Math.Sqrt(sumOfSquares / Shapes.Cells(shape)) : 0;

    public override DenseProducts Products => new(products, sumOfSquares);

    public override TensorView Project(MatrixView[] factors)
    {
        var projection = products.Project(factors);
        Elementwise.Scale(_inverse, projection.Span);
        return projection;
    }

    public override RowEquations RowEquations(int mode, TensorView core, MatrixView[] factors)
    {
        var sums = Workspace.Matrix(Shape[mode], core.Shape[mode]);
        using var scope = Workspace.Scope();
        Workspace.Contract(products.Project(factors, mode), core, mode).CopyTo(sums);
        Elementwise.Scale(_inverse, sums.Span);
        return new RowEquations(sums);
    }

    public override IResidual Residual(int mode, TensorView core, MatrixView[] factors) =>
        new Unfolding(products, Shape.Length, mode);

    private sealed class Unfolding(SlabProducts products, int order, int mode) : IResidual
    {
        public double Energy => products.SumOfSquares();

        public double ObservedShare => 1;

        public Action<MatrixView, MatrixView>? RandomisedGramTimes => null;

        public void GramTimes(MatrixView x, MatrixView y) => products.GramTimes(new MatrixView[order], mode, x, y);

        public bool HasLightTails() => false;
    }
}
