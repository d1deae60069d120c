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
    /// <summary>Rows solved by one thread at a time.</summary>
    private const int Run = 16;

    /// <summary>Writes the lower triangle of one row's precision, with <paramref name="prior"/> added to its diagonal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WritePrecision(int row, ReadOnlySpan<double> prior, MatrixView precision)
    {
        var design = Equations.Design(row);
        double tau = NoisePrecision, coverage = Coverage[row];
        for (int a = 0; a < precision.Rows; a++)
        {
            Span<double> target = precision.Row(a), own = design.Row(a), extra = Extra.Row(a);
            for (int b = 0; b <= a; b++)
            {
                target[b] = tau * (own[b] + (coverage * extra[b]));
            }

            target[a] += prior[a];
        }
    }

    /// <summary>τ Σ w y v for each row, into <paramref name="result"/>.</summary>
    public void WriteSums(MatrixView result)
    {
        Equations.Sums.CopyTo(result);
        Elementwise.Scale(NoisePrecision, result.Span);
    }

    /// <summary>Solves for each row's mean under the prior precision diag λ.</summary>
    public void Solve(Workspace workspace, double[] prior, MatrixView mean)
    {
        using var scope = workspace.Scope();
        var system = this;
        int rank = mean.Columns;
        var scratch = workspace.Matrix(workspace.Workers.Count, (rank * rank) + 16);
        WriteSums(mean);
        workspace.Workers.For((mean.Rows + Run - 1) / Run, (run, worker) =>
        {
            var precision = scratch.RowAsMatrix(worker, rank, rank);
            for (int row = run * Run; row < Math.Min(mean.Rows, (run + 1) * Run); row++)
            {
                system.FactoriseRow(row, prior, precision);
                SmallCholesky.Solve(precision, mean.Row(row));
            }
        });
    }

    /// <summary>Writes the Cholesky factor of one row's precision.</summary>
    public void FactoriseRow(int row, double[] prior, MatrixView precision)
    {
        WritePrecision(row, prior, precision);
        if (!SmallCholesky.Factor(precision))
        {
            Repair(this, row, prior, precision);
        }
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

    private static void Repair(RowSystem system, int row, double[] prior, MatrixView precision) =>
        JitteredCholesky.Factor(matrix => system.WritePrecision(row, prior, matrix), precision, SmallCholesky.Factor);
}
