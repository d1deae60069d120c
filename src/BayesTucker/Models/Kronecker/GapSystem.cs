using System.Numerics.Tensors;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.FullRank;

/// <summary>
/// The Gaussian conditional of the gaps given the readings. Its precision is the gaps' block of P = C⁻¹, so its mean and its
/// draws come from conjugate gradients on that block. It lives in the workspace's scratch.
/// </summary>
internal sealed class GapSystem : IPreconditioned
{
    private readonly KroneckerSum _covariance;
    private readonly int[] _gaps;
    private readonly Workspace _workspace;
    private readonly TensorView _inverseSpectrum;

    /// <summary>Sets up the system.</summary>
    /// <param name="covariance">C.</param>
    /// <param name="gaps">The offsets of the gaps, ascending.</param>
    /// <param name="workspace">The threads and scratch.</param>
    public GapSystem(KroneckerSum covariance, int[] gaps, Workspace workspace)
    {
        (_covariance, _gaps, _workspace) = (covariance, gaps, workspace);
        (_inverseSpectrum, LoneVariances) = (covariance.InverseSpectrum(workspace), workspace.Numbers(gaps.Length));
        using var scope = workspace.Scope();
        Gather(Diagonal().Span, LoneVariances);
        TensorPrimitives.Reciprocal<double>(LoneVariances, LoneVariances);
    }

    /// <summary>The variance that each gap would have if it were the only one: 1/Pᵢᵢ.</summary>
    public ArraySegment<double> LoneVariances { get; }

    /// <summary>The diagonal of P, in scratch.</summary>
    public TensorView Diagonal()
    {
        var diagonal = _workspace.Tensor(_covariance.Shape);
        KroneckerSum.WriteDiagonal(_covariance.Whiten, _inverseSpectrum, diagonal, _workspace);
        return diagonal;
    }

    /// <summary>Overwrites x with Px.</summary>
    public void TimesPrecision(TensorView x)
    {
        _workspace.Cancellation.ThrowIfCancellationRequested();
        _workspace.MultiplyInPlace(x, _covariance.Whiten, _inverseSpectrum.Span);
    }

    /// <summary>Moves the gaps' values towards their mean.</summary>
    /// <param name="readings">Every cell, with anything in the gaps.</param>
    /// <param name="fill">A value for each gap.</param>
    /// <param name="effort">When to stop.</param>
    public void Fill(double[] readings, double[] fill, SolveEffort effort)
    {
        using var scope = _workspace.Scope();
        var residual = _workspace.Numbers(_gaps.Length);
        using (_workspace.Scope())
        {
            var whole = Filled(readings, fill);
            TimesPrecision(whole);
            Gather(whole.Span, residual);
            Elementwise.Scale(-1, residual);
        }

        Improve(fill, residual, effort);
    }

    /// <summary>
    /// Moves some errors of the gaps towards a fresh draw, which solves P_gg e = η for an η of covariance P_gg. From an earlier
    /// draw a few steps are enough, since what converges slowly is a draw already.
    /// </summary>
    /// <returns>η.</returns>
    public double[] Draw(Random random, double[] errors, SolveEffort effort)
    {
        using var scope = _workspace.Scope();
        double[] force = new double[_gaps.Length];
        using (_workspace.Scope())
        {
            var noise = _workspace.Tensor(_covariance.Shape);
            var span = noise.Span;
            ReadOnlySpan<double> variances = _inverseSpectrum.Span;
            KroneckerSum.WriteNormals(random, span);
            for (int i = 0; i < span.Length; i++)
            {
                span[i] *= Math.Sqrt(variances[i]);
            }

            _workspace.MultiplyInPlace(noise, _covariance.Whiten, transpose: true);
            Gather(span, force);
        }

        var residual = _workspace.Numbers(_gaps.Length);
        Apply(Vector(errors), Vector(residual));
        TensorPrimitives.Subtract(force, residual, residual.AsSpan());
        Improve(errors, residual, effort);
        return force;
    }

    /// <summary>The readings, or zeros, with some values in the gaps, in scratch.</summary>
    public TensorView Filled(double[]? readings, ReadOnlySpan<double> values)
    {
        var whole = _workspace.Tensor(_covariance.Shape);
        var span = whole.Span;
        if (readings is null)
        {
            span.Clear();
        }

        readings?.CopyTo(span);
        for (int g = 0; g < _gaps.Length; g++)
        {
            span[_gaps[g]] = values[g];
        }

        return whole;
    }

    public void Apply(TensorView x, TensorView result)
    {
        using var scope = _workspace.Scope();
        var whole = Filled(null, x.Span);
        TimesPrecision(whole);
        Gather(whole.Span, result.Span);
    }

    public void Precondition(TensorView x, TensorView result) => TensorPrimitives.Multiply(x.Span, LoneVariances, result.Span);

    private static TensorView Vector(ArraySegment<double> values) => new(values, new[] { values.Count });

    private void Improve(double[] x, ArraySegment<double> residual, SolveEffort effort)
    {
        if (_gaps is not [])
        {
            ConjugateGradient.Improve(
                _workspace, this, Vector(x), Vector(residual), effort.Steps, effort.Tolerance * _gaps.Length / 2);
        }
    }

    private void Gather(ReadOnlySpan<double> whole, Span<double> values)
    {
        for (int g = 0; g < _gaps.Length; g++)
        {
            values[g] = whole[_gaps[g]];
        }
    }
}

/// <summary>When conjugate gradients stop.</summary>
/// <param name="Steps">The most steps.</param>
/// <param name="Tolerance">The squared error that a gap may keep given its neighbours, as a share of its variance.</param>
internal readonly record struct SolveEffort(int Steps, double Tolerance);
