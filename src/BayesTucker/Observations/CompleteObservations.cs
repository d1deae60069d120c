using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Observations;

/// <summary>What all complete observations share: every weight is 1.</summary>
internal abstract class CompleteObservations(int[] shape, double scale) : ICompleteObservations
{
    public int[] Shape { get; } = shape;

    public long Count { get; } = (long)Shapes.Cells(shape);

    public double Scale { get; } = scale;

    public double Energy => Scale > 0 ? Count : 0;

    public double Density => 1;

    public double[][] Coverage { get; } = Array.ConvertAll(shape, Elementwise.Ones);

    public abstract TensorView Project(MatrixView[] factors);

    public abstract RowEquations RowEquations(int mode, TensorView core, MatrixView[] factors);

    /// <summary>Outside the factor's span the model is zero, so the data is its own residual there.</summary>
    public abstract IResidual Residual(int mode, TensorView core, MatrixView[] factors);
}
