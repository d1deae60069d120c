using System.Numerics.Tensors;
using BayesTucker.Classic;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Benchmarks.Paper;

/// <summary>
/// WTucker (Filipović and Jukić, 2015): nonlinear conjugate gradients on the squared error of the observed entries, over the core
/// and all factors at once, at a rank that is given.
/// </summary>
internal sealed class WTucker
{
    /// <summary>It stops when ten steps lower the squared error by less than this share.</summary>
    private const double Tolerance = 1e-4;

    private const int Window = 10, MaxSteps = 1000, MaxHalvings = 30;

    private readonly Workspace _workspace;
    private readonly DenseTensor _data, _residual;
    private readonly int[] _rank;

    private WTucker(Workspace workspace, DenseTensor data, int[] rank) =>
        (_workspace, _data, _rank, _residual) =
            (workspace, data, rank, new DenseTensor(new double[data.Length], [.. data.Shape]));

    /// <summary>The low-rank estimate of every entry, the observed ones too.</summary>
    public static DenseTensor Complete(DenseTensor data, int[] rank, int? threads = null)
    {
        using var workspace = new Workspace(threads);
        var fit = new WTucker(workspace, data, rank);
        var (core, factors) = fit.Unpack(fit.Minimise(fit.Start()));
        workspace.Multiply(core, factors, fit._residual.View);
        return fit._residual;
    }

    /// <summary>
    /// A sweep of HOOI with the mean in the gaps, scaled so that the core and the factors have a like curvature.
    /// </summary>
    private double[] Start()
    {
        var filled = ImputingHooi.Complete(_data, _rank, _workspace.Workers.Count, maxSweeps: 1);
        MatrixView[] factors = [.. _rank.Select((r, n) => ModeSubspace.Of(_workspace, filled.View, n, new Truncation(r)).Basis)];
        double[] core = _workspace.Project(filled.View, factors).Span.ToArray();
        double scale = Math.Pow(TensorPrimitives.SumOfSquares<double>(core) / _rank.Average(), 0.5 / (_rank.Length + 1));
        Elementwise.Scale(Math.Pow(scale, -_rank.Length), core);
        return [.. core, .. factors.SelectMany(factor => factor.Copy().Span.ToArray()).Select(value => scale * value)];
    }

    /// <summary>Polak and Ribière's directions. Each step goes to the least of a parabola through one trial point.</summary>
    private double[] Minimise(double[] point)
    {
        double error = Error(point), earlier = error;
        double[] gradient = Gradient(point), direction = [.. gradient.Select(slope => -slope)];
        double length = error / Elementwise.Dot(gradient, gradient) / 10;
        for (int step = 1; step <= MaxSteps && error > 0; step++)
        {
            double slope = Elementwise.Dot(gradient, direction), reached;
            double curvature = Error(Moved(point, direction, length)) - error - (slope * length);
            length *= curvature > 0 ? Math.Min(-slope * length / (2 * curvature), 10) : 2;
            for (int halving = 0; (reached = Error(Moved(point, direction, length))) > error && halving < MaxHalvings; halving++)
            {
                length /= 2;
            }

            (point, error) = (Moved(point, direction, length), reached);
            double[] next = Gradient(point);
            double carried =
                (Elementwise.Dot(next, next) - Elementwise.Dot(next, gradient)) / Elementwise.Dot(gradient, gradient);
            bool descends = carried > 0 && carried * Elementwise.Dot(next, direction) < Elementwise.Dot(next, next);
            Elementwise.Scale(descends ? carried : 0, direction);
            Elementwise.AddScaled(-1, gradient = next, direction);
            if (step % Window == 0 && earlier - error < Tolerance * error)
            {
                break;
            }

            earlier = step % Window == 0 ? error : earlier;
        }

        return point;
    }

    private static double[] Moved(double[] point, double[] direction, double length)
    {
        double[] moved = [.. point];
        Elementwise.AddScaled(length, direction, moved);
        return moved;
    }

    /// <summary>Half the squared error. It leaves the residual, which is zero in the gaps, for <see cref="Gradient"/>.</summary>
    private double Error(double[] point)
    {
        var (core, factors) = Unpack(point);
        double[] residual = _residual.Storage, observed = _data.Storage;
        _workspace.Multiply(core, factors, _residual.View);
        TensorPrimitives.Subtract(residual, observed, residual);
        for (int i = 0; i < residual.Length; i++)
        {
            residual[i] = double.IsNaN(residual[i]) ? 0 : residual[i];
        }

        return Elementwise.Dot(residual, residual) / 2;
    }

    private double[] Gradient(double[] point)
    {
        using var scope = _workspace.Scope();
        double[] gradient = new double[point.Length];
        var ((core, factors), (byCore, byFactors)) = (Unpack(point), Unpack(gradient));
        for (int n = 0; n < factors.Length; n++)
        {
            var others = _workspace.Project(_residual.View, factors, skip: n);
            _workspace.Contract(others, core, n).CopyTo(byFactors[n]);
            if (n == 0)
            {
                _workspace.ModeProduct(others, factors[n].T, n, byCore);
            }
        }

        return gradient;
    }

    /// <summary>The core and the factors, which lie one after the other in a point.</summary>
    private (TensorView Core, MatrixView[] Factors) Unpack(double[] point)
    {
        int size = Shapes.Length(_rank);
        int Offset(int mode) => size + _rank.Take(mode).Select((r, n) => r * _data.Shape[n]).Sum();
        return (
            new TensorView(new ArraySegment<double>(point, 0, size), _rank),
            [.. _rank.Select((r, n) => new MatrixView(point, Offset(n), _data.Shape[n], r))]);
    }
}
