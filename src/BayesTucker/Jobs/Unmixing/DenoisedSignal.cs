using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Unmixing;

/// <summary>
/// A Tucker fit's signal, which is never formed. Loadings keep their full length, so that their sign can be imposed, and meet
/// the core through their coordinates in the orthonormal factors.
/// </summary>
internal sealed class DenoisedSignal : ITarget
{
    // A direction of the loadings that is 1e-5 of the longest is rounding or slow convergence, and no part of their span.
    private const double NullEigenvalue = 1e-10;

    private readonly Workspace _workspace;
    private readonly TensorView _core;
    private readonly MatrixView[] _bases, _coordinates;
    private readonly Contraction _contraction;

    private DenoisedSignal(Workspace workspace, TensorView core, MatrixView[] bases)
    {
        (_workspace, _core, _bases, _coordinates) = (workspace, core, bases, new MatrixView[bases.Length]);
        _contraction = Contraction.Of(workspace, core);
        using var scope = workspace.Scope();
        var gram = workspace.Multiply(bases[0].T, bases[0]);
        Energy = Elementwise.Dot(workspace.ModeProduct(core, gram, 0).Span, core.Span);
    }

    public double Energy { get; }

    public int[] Rank => _core.Shape.ToArray();

    public int[] Shape => Array.ConvertAll(_bases, basis => basis.Rows);

    public static DenoisedSignal Of(Workspace workspace, TuckerModel model, double unit)
    {
        var form = model.ToOrthonormal();
        var core = form.Core.View.Copy();
        Elementwise.Scale(1 / unit, core.Span);
        return new DenoisedSignal(workspace, core, [.. form.Factors.Select(factor => factor.ToView().Copy())]);
    }

    public NormalEquations Equations(int mode, MatrixView[] loadings)
    {
        // Within a sweep only the mode before this one has changed.
        for (int n = Math.Max(mode - 1, 0); n < (mode == 0 ? loadings.Length : mode); n++)
        {
            UpdateCoordinates(n, loadings);
        }

        var moment = _workspace.Multiply(_contraction.Except(mode, _coordinates), _bases[mode].T);
        return NormalEquations.Shared(_workspace, loadings, mode, moment);
    }

    /// <summary>The even or the odd samples.</summary>
    public ITarget Half(int parity) => new DenoisedSignal(_workspace, _core, [_bases[0].AlternateRows(parity), .. _bases[1..]]);

    /// <summary>Bro and Kiers's core consistency, and the sum of squares that the loadings leave of the core.</summary>
    /// <remarks>
    /// The consistency is 100 if the least-squares Tucker core of these loadings is the identity. Where a mode has fewer
    /// directions than components many cores fit equally well, and the one nearest to the identity counts.
    /// </remarks>
    /// <param name="loadings">The model.</param>
    /// <param name="measured">If given, the signal counts only at its entries, and the model fills the gaps.</param>
    public (double Consistency, double CoreMisfit) Diagnose(MatrixView[] loadings, Measurements? measured)
    {
        using var scope = _workspace.Scope();
        for (int n = 0; n < loadings.Length; n++)
        {
            UpdateCoordinates(n, loadings);
        }

        var residual = measured is null ? Residual() : _workspace.Project(measured.Residual(loadings), _bases);
        var departure = _workspace.Multiply(residual, Array.ConvertAll(_coordinates, PseudoInverse));
        double inconsistency = Elementwise.Dot(departure.Span, departure.Span) / loadings[0].Rows;
        return (100 * (1 - inconsistency), Elementwise.Dot(residual.Span, residual.Span));
    }

    private TensorView Residual()
    {
        var residual = _workspace.Tensor(_core.Shape);
        _workspace.Expand(_coordinates, residual);
        Elementwise.AddScaled(-1, _core.Span, residual.Span);
        return residual;
    }

    private void UpdateCoordinates(int mode, MatrixView[] loadings)
    {
        _coordinates[mode] = _coordinates[mode].Resized(loadings[mode].Rows, _bases[mode].Columns);
        _workspace.Backend.Multiply(loadings[mode], _bases[mode], _coordinates[mode]);
    }

    private MatrixView PseudoInverse(MatrixView rows) =>
        _workspace.Multiply(_workspace.PseudoInverse(_workspace.Multiply(rows, rows.T), NullEigenvalue), rows);
}
