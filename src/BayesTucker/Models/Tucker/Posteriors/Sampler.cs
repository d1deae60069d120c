using BayesTucker.Datasets;
using BayesTucker.Kernels;
using BayesTucker.Tensors;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;

namespace BayesTucker.Posteriors;

/// <summary>
/// A seeded series of draws from a posterior. Signal and noise have a stream each, so that one seed gives the same signal
/// with noise or without, and for listed entries as for the whole tensor.
/// </summary>
internal sealed class Sampler(Fitted fitted, int seed, Uncertainty uncertainty)
{
    private readonly Xoshiro256StarStar _signal = new(seed, threadSafe: false), _noise = new(~seed, threadSafe: false);

    /// <summary>Roots that take an eigenproblem to find, kept from one draw to the next.</summary>
    private readonly MatrixView[]?[] _rowRoots = new MatrixView[fitted.Modes.Length][];
    private MatrixView? _coreRoot;

    public DenseTensor Next(Workspace workspace)
    {
        using var scope = workspace.Scope();
        int[] shape = fitted.Shape, index = new int[shape.Length];
        var result = TensorAlgebra.Uninitialised(shape);
        workspace.Multiply(Core(workspace), Factors(workspace), result.View);
        for (int e = 0; uncertainty == Uncertainty.Observation && e < result.Length; e++, Shapes.Advance(index, shape))
        {
            double precision = fitted.NoisePrecision;
            for (int n = 0; n < index.Length; n++)
            {
                precision *= fitted.Modes[n].SlicePrecision[index[n]];
            }

            result.Storage[e] += Noise(fitted.NoiseInflation / precision);
        }

        return result;
    }

    public double[] Next(Workspace workspace, EntryList entries)
    {
        using var scope = workspace.Scope();
        double[] values = EntryPrediction.Evaluate(workspace, Core(workspace), Factors(workspace), entries);
        for (int e = 0; uncertainty == Uncertainty.Observation && e < values.Length; e++)
        {
            values[e] += Noise(fitted.NoiseVariance(entries.Indices, e));
        }

        return values;
    }

    /// <summary>Noise of a variance in the unit of the scale.</summary>
    private double Noise(double variance)
    {
        double inflation = fitted.NoiseInflation;
        double unit = inflation > 1 ? StudentT.Sample(_noise, 0, 1, fitted.NoiseFreedom) : Normal.Sample(_noise, 0, 1);
        return fitted.Scale * Math.Sqrt(variance / inflation) * unit;
    }

    private TensorView Core(Workspace workspace)
    {
        var core = workspace.Tensor(fitted.Core.Shape);
        if (fitted.CoreCovariance is KroneckerCovariance kronecker)
        {
            var rotated = workspace.Tensor(kronecker.Weights.Shape);
            Scatter(kronecker.Weights.Span, rotated.Span);
            workspace.Multiply(rotated, kronecker.Bases, core);
        }
        else
        {
            _coreRoot ??=
                workspace.SquareRoot(FullCovariance.ToMatrix(workspace, ((FullCovariance)fitted.CoreCovariance).Pairs)).Copy();
            Scatter(_coreRoot.Value, core.Span);
        }

        Elementwise.Scale(fitted.Scale, core.Span);
        Elementwise.AddScaled(1, fitted.Core.Span, core.Span);
        return core;
    }

    private MatrixView[] Factors(Workspace workspace) => [.. fitted.Modes.Select((_, n) => Factor(workspace, n))];

    private MatrixView Factor(Workspace workspace, int n)
    {
        var (mean, covariance) = (fitted.Modes[n].Mean, fitted.Modes[n].Covariance);
        var factor = workspace.Matrix(mean.Rows, mean.Columns);
        if (covariance is SharedBasisCovariance shared)
        {
            var rotated = workspace.Copy(shared.Coefficients);
            Scatter(rotated.Span, rotated.Span);
            workspace.Backend.Multiply(rotated, shared.Basis.T, factor);
        }
        else
        {
            var roots = _rowRoots[n] ??= [.. Enumerable.Range(0, mean.Rows).Select(i => covariance.Root(workspace, i).Copy())];
            for (int i = 0; i < mean.Rows; i++)
            {
                Scatter(roots[i], factor.Row(i));
            }
        }

        Elementwise.AddScaled(1, mean.Span, factor.Span);
        return factor;
    }

    /// <summary>Independent normal numbers of the given variances.</summary>
    private void Scatter(ReadOnlySpan<double> variances, Span<double> result)
    {
        for (int i = 0; i < result.Length; i++)
        {
            result[i] = Math.Sqrt(Math.Max(variances[i], 0)) * Normal.Sample(_signal, 0, 1);
        }
    }

    /// <summary>A normal vector of covariance CᵀC.</summary>
    private void Scatter(MatrixView root, Span<double> result)
    {
        result.Clear();
        for (int q = 0; q < root.Rows; q++)
        {
            Elementwise.AddScaled(Normal.Sample(_signal, 0, 1), root.Row(q), result);
        }
    }
}
