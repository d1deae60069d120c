using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Observations;

/// <summary>Sums over each slice of one mode, where v is the core contracted with the other factors' rows at an entry.</summary>
/// <param name="Sums">Σ w y v in row i.</param>
/// <param name="Designs">Σ w v vᵀ, by <see cref="Design"/>. It is left out for complete data, where all rows share it.</param>
internal readonly record struct RowEquations(MatrixView Sums, MatrixView Designs = default)
{
    public bool IsShared => Designs.Data is null;

    /// <summary>A matrix whose lower triangle is that of one row's Σ w v vᵀ.</summary>
    public MatrixView Design(int row) =>
        Designs.RowAsMatrix(row, Sums.Columns, Designs.Columns / Sums.Columns).ColumnRange(0, Sums.Columns);

    /// <summary>Σ w y x̄, where x̄ is the model with this factor.</summary>
    public double Overlap(MatrixView factor)
    {
        double sum = 0;
        for (int i = 0; i < factor.Rows; i++)
        {
            sum += Elementwise.Dot(factor.Row(i), Sums.Row(i));
        }

        return sum;
    }

    /// <summary>Σ w x̄².</summary>
    public double ModelEnergy(MatrixView factor)
    {
        double sum = 0;
        for (int i = 0; i < factor.Rows; i++)
        {
            var design = Design(i);
            var u = factor.Row(i);
            for (int r = 0; r < u.Length; r++)
            {
                sum += u[r] * ((2 * Elementwise.Dot(u[..r], design.Row(r))) + (u[r] * design[r, r]));
            }
        }

        return sum;
    }
}
