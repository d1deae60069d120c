using BayesTucker.Kernels;
using BayesTucker.Observations;
using BayesTucker.Tensors;

namespace BayesTucker.Inference;

/// <summary>
/// The means of a factor's rows by conjugate gradients, preconditioned by their covariances, in scratch. A step costs R
/// operations for each entry where the equations cost R², and one or two are enough while every row resembles the average one.
/// Each row takes steps of its own length, which tell whether it does.
/// </summary>
internal sealed class RowIteration
{
    /// <summary>The next sweep recovers so small a share of the gain, and the last sweep gains next to nothing.</summary>
    private const double Forgone = 0.003;

    /// <summary>Up to this ratio of a row's curvature to the average row's, the remaining gain is judged well enough.</summary>
    private const double MostMismatch = 2;

    private readonly RowSystem _system;
    private readonly RowProducts _products;
    private readonly Workspace _workspace;
    private readonly MatrixView _prior, _basis;
    private readonly ArraySegment<double> _strengths;

    /// <summary>The mean before, Σ w (x̄ − y) v there, and the same sum at <see cref="Solution"/>.</summary>
    private readonly MatrixView _start, _startSlope, _slope;

    private readonly double _startMisfit;

    public RowIteration(RowSystem system, RowProducts products, Factor factor, Workspace workspace)
    {
        (_system, _products, _workspace) = (system, products, workspace);
        (_prior, _strengths) = (workspace.Diagonal(factor.Precision), workspace.Numbers(factor.Rank));
        _basis = workspace.WhitenedEigen(system.Shared, factor.Precision, _strengths);
        (_start, Solution) = (workspace.Copy(factor.Mean), workspace.Copy(factor.Mean));
        _startSlope = workspace.Matrix(_start.Rows, _start.Columns);
        _startMisfit = products.Apply(_start, lessData: true, _startSlope);
        _slope = workspace.Copy(_startSlope);
    }

    public MatrixView Solution { get; }

    /// <summary>Moves <see cref="Solution"/> to the update. False if the rows differ too much for that.</summary>
    public bool TrySolve(double negligibleGain)
    {
        using var scope = _workspace.Scope();
        var residual = TimesPrecision(_start, _startSlope);
        Elementwise.Scale(-1, residual.Span);
        var direction = Precondition(residual);
        double[] sizes = RowDots(residual, direction);
        double floor = Math.Max(2 * negligibleGain, Forgone * sizes.Sum());
        for (int step = 1; step < _products.Affordable; step++)
        {
            using var inner = _workspace.Scope();
            if (!TryStep(direction, sizes, residual))
            {
                return false;
            }

            var preconditioned = Precondition(residual);
            (double[] previous, sizes) = (sizes, RowDots(residual, preconditioned));
            if (sizes.Sum() <= floor)
            {
                return true;
            }

            for (int i = 0; i < sizes.Length; i++)
            {
                Elementwise.Scale(previous[i] > 0 ? sizes[i] / previous[i] : 0, direction.Row(i));
            }

            Elementwise.AddScaled(1, preconditioned.Span, direction.Span);
        }

        return false;
    }

    /// <summary>Σ w (y − x̄)² when the mean has moved so many times as far as to <see cref="Solution"/>.</summary>
    public double Misfit(double relaxation)
    {
        using var scope = _workspace.Scope();
        var move = _workspace.Copy(Solution).Span;
        Elementwise.AddScaled(-1, _start.Span, move);
        double before = Elementwise.Dot(move, _startSlope.Span), after = Elementwise.Dot(move, _slope.Span);
        return _startMisfit + (relaxation * ((2 * before) + (relaxation * (after - before))));
    }

    private static double[] RowDots(MatrixView a, MatrixView b)
    {
        double[] dots = new double[a.Rows];
        for (int i = 0; i < dots.Length; i++)
        {
            dots[i] = Elementwise.Dot(a.Row(i), b.Row(i));
        }

        return dots;
    }

    /// <summary>A step's length is 1 where the preconditioner is exact, and lies between the extreme ratios of the two.</summary>
    private bool TryStep(MatrixView direction, double[] sizes, MatrixView residual)
    {
        var fromData = _workspace.Matrix(direction.Rows, direction.Columns);
        _products.Apply(direction, lessData: false, fromData);
        var image = TimesPrecision(direction, fromData);
        for (int i = 0; i < sizes.Length; i++)
        {
            if (sizes[i] == 0)
            {
                continue;
            }

            double length = sizes[i] / Elementwise.Dot(direction.Row(i), image.Row(i));
            if (length is not (>= 1 / MostMismatch and <= MostMismatch))
            {
                return false;
            }

            Elementwise.AddScaled(length, direction.Row(i), Solution.Row(i));
            Elementwise.AddScaled(length, fromData.Row(i), _slope.Row(i));
            Elementwise.AddScaled(-length, image.Row(i), residual.Row(i));
        }

        return true;
    }

    /// <summary>Λx + τ(cᵢ Extra x + <paramref name="fromData"/>) for each row, in scratch.</summary>
    private MatrixView TimesPrecision(MatrixView x, MatrixView fromData)
    {
        var result = _workspace.Multiply(x, _system.Extra);
        for (int i = 0; i < x.Rows; i++)
        {
            Elementwise.Scale(_system.NoisePrecision * _system.Coverage[i], result.Row(i));
        }

        Elementwise.AddScaled(_system.NoisePrecision, fromData.Span, result.Span);
        _workspace.Backend.Multiply(x, _prior, result, accumulate: true);
        return result;
    }

    /// <summary>(Λ + τcᵢS)⁻¹x for each row, in scratch.</summary>
    private MatrixView Precondition(MatrixView x)
    {
        var inBasis = _workspace.Multiply(x, _basis);
        ReadOnlySpan<double> strengths = _strengths;
        for (int i = 0; i < x.Rows; i++)
        {
            var row = inBasis.Row(i);
            for (int q = 0; q < row.Length; q++)
            {
                row[q] /= 1 + (_system.NoisePrecision * _system.Coverage[i] * strengths[q]);
            }
        }

        return _workspace.Multiply(inBasis, _basis.T);
    }
}
