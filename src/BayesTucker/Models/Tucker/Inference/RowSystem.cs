using System.Numerics;
using System.Runtime.CompilerServices;
using BayesTucker.Kernels;
using BayesTucker.Observations;
using BayesTucker.Solvers;
using BayesTucker.Tensors;

namespace BayesTucker.Inference;

/// <summary>
/// What the data says about one factor. Row i's mean sees the precision τ(Σ w v vᵀ + cᵢ Extra), and its covariance
/// sees τ cᵢ Shared. For complete data both are τ Shared.
/// </summary>
/// <param name="Equations">Each row's sums over its entries.</param>
/// <param name="Shared">S, the expected design of an average row.</param>
/// <param name="Extra">S − S̄: the part of it that comes from variances, which the sums leave out.</param>
/// <param name="Coverage">The cᵢ.</param>
/// <param name="NoisePrecision">τ.</param>
internal readonly record struct RowSystem(
    RowEquations Equations, MatrixView Shared, MatrixView Extra, double[] Coverage, double NoisePrecision)
{
    /// <summary>Rows that a thread solves at a time, enough to repay handing them over.</summary>
    private const int Run = 16;

    /// <summary>Two cache lines, which keep the threads' scratch apart.</summary>
    private const int Padding = 16;

    /// <summary>τ Σ w y v for each row, into <paramref name="result"/>.</summary>
    public void WriteSums(MatrixView result)
    {
        Equations.Sums.CopyTo(result);
        Elementwise.Scale(NoisePrecision, result.Span);
    }

    /// <summary>Solves for each row's mean under a prior precision.</summary>
    public void Solve(Workspace workspace, MatrixView prior, MatrixView mean)
    {
        using var scope = workspace.Scope();
        var system = this;
        int rank = mean.Columns;
        var scratch = workspace.Matrix(workspace.Workers.Count, (rank * rank) + Padding);
        WriteSums(mean);
        workspace.Workers.For((mean.Rows + Run - 1) / Run, (run, worker) =>
        {
            for (int row = run * Run; row < Math.Min(mean.Rows, (run + 1) * Run); row++)
            {
                system.SolveRow(row, prior, scratch.RowAsMatrix(worker, rank, rank), mean.Row(row));
            }
        });
    }

    /// <summary>Solves for each row's mean and its flattened covariance, and returns the sum of their log determinants.</summary>
    public double Solve(Workspace workspace, MatrixView prior, MatrixView mean, MatrixView covariances)
    {
        double logDet = 0;
        WriteSums(mean);
        for (int row = 0; row < mean.Rows; row++)
        {
            var covariance = covariances.RowAsMatrix(row, mean.Columns, mean.Columns);
            SolveRow(row, prior, covariance, mean.Row(row));
            logDet -= 2 * covariance.LogDiagonal();
            workspace.Backend.InvertFromCholesky(covariance);
        }

        return logDet;
    }

    /// <summary>Moves each row's mean to the best one that has no entry below zero.</summary>
    public void SolveAboveZero(Workspace workspace, MatrixView prior, MatrixView mean)
    {
        using var scope = workspace.Scope();
        var system = this;
        int rank = mean.Columns;
        var (sums, scratch) =
            (workspace.Matrix(mean.Rows, rank), workspace.Matrix(workspace.Workers.Count, (2 * rank * rank) + Padding));
        WriteSums(sums);
        workspace.Workers.For(mean.Rows, (row, worker) =>
        {
            var precision = scratch.RowAsMatrix(worker, rank, rank);
            system.WritePrecision(row, prior, precision);
            NonNegativeLeastSquares.Improve(precision, sums.Row(row), mean.Row(row), precision.Shifted(rank * rank));
        });
    }

    /// <summary>Multiplies each row of x by the data's precision for it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(Workspace workspace, MatrixView x, MatrixView result)
    {
        workspace.Backend.Multiply(x, Extra, result);
        for (int i = 0; i < x.Rows; i++)
        {
            var design = Equations.Design(i);
            Span<double> u = x.Row(i), target = result.Row(i);
            Elementwise.Scale(Coverage[i], target);
            for (int a = 0; a < u.Length; a++)
            {
                target[a] += Elementwise.Dot(u[..(a + 1)], design.Row(a));
                Elementwise.AddScaled(u[a], design.Row(a)[..a], target[..a]);
            }
        }

        Elementwise.Scale(NoisePrecision, result.Span);
    }

    private static void Repair(RowSystem system, int row, MatrixView prior, MatrixView precision) =>
        JitteredCholesky.Factor(matrix => system.WritePrecision(row, prior, matrix), precision, SmallCholesky.Factor);

    /// <summary>Turns one row's sums into its mean, and leaves the Cholesky factor of its precision.</summary>
    private void SolveRow(int row, MatrixView prior, MatrixView precision, Span<double> sums)
    {
        WritePrecision(row, prior, precision);
        if (!SmallCholesky.Factor(precision))
        {
            Repair(this, row, prior, precision);
        }

        SmallCholesky.Solve(precision, sums);
    }

    /// <summary>Writes the lower triangle of one row's precision.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WritePrecision(int row, MatrixView prior, MatrixView precision)
    {
        var design = Equations.IsShared ? Shared : Equations.Design(row);
        double tau = NoisePrecision, coverage = Equations.IsShared ? 0 : Coverage[row];
        for (int a = 0; a < precision.Rows; a++)
        {
            Span<double> target = precision.Row(a), own = design.Row(a), extra = Extra.Row(a), fromPrior = prior.Row(a);
            int b = 0;
            for (; b + Vector<double>.Count <= a + 1; b += Vector<double>.Count)
            {
                var fromData = new Vector<double>(own[b..]) + (coverage * new Vector<double>(extra[b..]));
                ((tau * fromData) + new Vector<double>(fromPrior[b..])).CopyTo(target[b..]);
            }

            for (; b <= a; b++)
            {
                target[b] = (tau * (own[b] + (coverage * extra[b]))) + fromPrior[b];
            }
        }
    }
}
