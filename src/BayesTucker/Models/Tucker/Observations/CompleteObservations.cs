using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Observations;

/// <summary>What all complete observations share: every weight is 1.</summary>
internal abstract class CompleteObservations(int[] shape, double scale, Workspace workspace) : IObservations
{
    public int[] Shape { get; } = shape;

    public long Count { get; } = (long)Shapes.Cells(shape);

    public double Scale { get; } = scale;

    public double Energy => Scale > 0 ? Count : 0;

    public double Density => 1;

    public double[][] Coverage { get; } = Array.ConvertAll(shape, Elementwise.Ones);

    public bool IsComplete => true;

    public double Level => 0;

    public virtual DenseProducts? Products => null;

    public WeightSums? WeightSums => null;

    protected Workspace Workspace => workspace;

    public abstract TensorView Project(MatrixView[] factors);

    public void Backproject(TensorView core, MatrixView[] factors, bool lessData, TensorView result)
    {
        using var scope = workspace.Scope();
        workspace.Multiply(core, Array.ConvertAll(factors, factor => workspace.Multiply(factor.T, factor)), result);
        if (lessData)
        {
            Elementwise.AddScaled(-1, Project(factors).Span, result.Span);
        }
    }

    public abstract RowEquations RowEquations(int mode, TensorView core, MatrixView[] factors);

    /// <summary>Outside the factor's span the model is zero, so the data is its own residual there.</summary>
    public abstract IResidual Residual(int mode, TensorView core, MatrixView[] factors);
}
