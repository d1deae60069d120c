using System.Numerics.Tensors;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Classic;

/// <summary>The leading left singular vectors of a tensor's unfolding, and the energy that they leave out.</summary>
/// <param name="Basis">Orthonormal columns on storage of their own. The largest entry of each is positive.</param>
/// <param name="Discarded">The sum of the other squared singular values.</param>
internal readonly record struct ModeSubspace(MatrixView Basis, double Discarded)
{
    /// <summary>Up to this size a full eigenproblem costs too little to be worth avoiding.</summary>
    private const int Short = 256;

    /// <summary>A Gram matrix gives an eigenvalue below this share of its largest with less than half the digits.</summary>
    private const double Resolved = 1e-8;

    /// <summary>A basis serves if a better one could gain under a millionth of what is discarded, or only rounding.</summary>
    private const double Accuracy = 1e-6, Rounding = 1e-13;

    /// <summary>The first Krylov space. It is doubled until it will do, so its size affects only the time.</summary>
    private const int FirstSteps = 6, FirstCount = 16, Seed = 0;

    public static ModeSubspace Of(Workspace workspace, TensorView x, int mode, Truncation truncation)
    {
        using var scope = workspace.Scope();
        int rows = x.Shape[mode], columns = x.Length / rows;
        var found = (Math.Min(rows, columns) > Short ? FromKrylov(workspace, x, mode, truncation) : null)
            ?? (rows <= columns ? FromGram(workspace, x, mode, truncation) : FromRightVectors(workspace, x, mode, truncation));
        var vectors = workspace.Copy(found.Basis.T);
        for (int r = 0; r < vectors.Rows; r++)
        {
            var vector = vectors.Row(r);
            TensorPrimitives.Multiply(vector, Math.CopySign(1, TensorPrimitives.MaxMagnitude<double>(vector)), vector);
        }

        return found with { Basis = vectors.T.Copy() };
    }

    private static ModeSubspace FromGram(Workspace workspace, TensorView x, int mode, Truncation truncation)
    {
        int size = x.Shape[mode];
        double[] values = new double[size];
        var vectors = GramEigen(workspace, x, mode, values);
        int resolved = values.Count(value => value >= Resolved * values[0]);
        if (resolved < size && (truncation.Rank is { } rank ? rank > resolved : truncation.Budget < Resolved * values[0]))
        {
            // The cut lies where rounding blurs the spectrum. Without the strong components, a second Gram matrix resolves it.
            var weak = vectors.RowRange(resolved, size - resolved);
            var rotation = GramEigen(workspace, workspace.ModeProduct(x, weak, mode), mode, values.AsSpan(resolved));
            workspace.Multiply(rotation, weak).CopyTo(weak);
        }

        int count = truncation.Count(values, 0);
        return new ModeSubspace(vectors.RowRange(0, count).T, values.Skip(count).Sum(Math.Abs));
    }

    private static MatrixView GramEigen(Workspace workspace, TensorView x, int mode, Span<double> values)
    {
        var gram = workspace.Zeros(x.Shape[mode], x.Shape[mode]);
        workspace.AddGram(x, mode, gram);
        workspace.Backend.SymmetricEigen(gram, values);
        return gram;
    }

    /// <summary>For a tall unfolding X, whose smaller Gram matrix is XᵀX: its eigenvectors V give the basis as XV.</summary>
    private static ModeSubspace FromRightVectors(Workspace workspace, TensorView x, int mode, Truncation truncation)
    {
        int rows = x.Shape[mode], columns = x.Length / rows;
        var unfolding = workspace.Tensor([rows, columns]);
        Transposition.Permute(x.Span, [x.Before(mode), rows, x.After(mode)], [1, 0, 2], unfolding.Span);
        var (right, discarded) = FromGram(workspace, unfolding, 1, truncation);
        var basis = workspace.Zeros(rows, truncation.Rank ?? right.Columns);
        workspace.Multiply(unfolding.AsMatrix(), right).CopyTo(basis.ColumnRange(0, right.Columns));
        workspace.Orthonormalise(basis, Seed);
        return new ModeSubspace(basis, discarded);
    }

    /// <summary>Widens or deepens a Krylov space until it has the answer. Null once a Gram matrix is the better way.</summary>
    private static ModeSubspace? FromKrylov(Workspace workspace, TensorView x, int mode, Truncation truncation)
    {
        int size = x.Shape[mode], count = truncation.Rank ?? FirstCount, steps = FirstSteps;
        double energy = TensorPrimitives.SumOfSquares<double>(x.Span);
        if (truncation.Rank is null && truncation.Budget < Resolved * energy)
        {
            return null;
        }

        while (2L * (count + BlockKrylov.Oversampling) * steps <= Math.Min(size, x.Length / size))
        {
            using var scope = workspace.Scope();
            double[] values = new double[count];
            var basis = workspace.LeadingEigen(size, count, Apply, values, Seed, steps);
            double rest = Math.Max(energy - values.Sum(), 0);
            int needed = (truncation with { KeepsSpare = false }).Count(values, rest);
            if ((truncation.Rank is null && rest > truncation.Budget) || (truncation.KeepsSpare && 3 * needed > 2 * count))
            {
                count *= 2;
                continue;
            }

            int kept = truncation.Count(values, rest);
            if (values[kept - 1] < Resolved * values[0])
            {
                return null;
            }

            // The residual measures the energy that a better basis could still gain, so it is held against what is discarded.
            // Spare vectors are left out of it: they often lie in the flat spectrum of the noise, where none converges.
            var found = new ModeSubspace(basis.ColumnRange(0, kept).Copy(), rest + values.Skip(kept).Sum(Math.Abs));
            if (Residual(found.Basis.ColumnRange(0, needed), values) <= (Accuracy * found.Discarded) + (Rounding * energy))
            {
                return found;
            }

            steps *= 2;
        }

        return null;

        void Apply(MatrixView input, MatrixView output) =>
            workspace.Contract(x, workspace.ModeProduct(x, input.T, mode), mode).CopyTo(output);

        double Residual(MatrixView basis, double[] values)
        {
            var residual = workspace.Matrix(size, basis.Columns);
            Apply(basis, residual);
            for (int i = 0; i < size; i++)
            {
                for (int r = 0; r < basis.Columns; r++)
                {
                    residual[i, r] -= values[r] * basis[i, r];
                }
            }

            return TensorPrimitives.Norm<double>(residual.Span);
        }
    }
}
