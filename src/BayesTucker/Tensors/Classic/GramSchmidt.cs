using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Classic;

/// <summary>Block Gram–Schmidt, repeated on each panel until no vector loses much of its length.</summary>
internal static class GramSchmidt
{
    /// <summary>Vectors are handled one by one inside a panel, and by matrix products between panels.</summary>
    private const int Panel = 16;

    /// <summary>What is left of a unit vector below this length is rounding error, and has no direction worth keeping.</summary>
    private const double Dependent = 1e-14;

    /// <summary>
    /// A unit vector that keeps this length through a pass is orthogonal to working precision (Kahan and Parlett).
    /// </summary>
    private const double Settled = 0.7;

    /// <summary>
    /// Makes the columns orthonormal in place. The first k still span the first k that were given, for every k;
    /// a column that depends on those before it becomes a random one.
    /// </summary>
    public static void Orthonormalise(this Workspace workspace, MatrixView columns, int seed)
    {
        using var scope = workspace.Scope();
        var rows = workspace.Copy(columns.T);
        workspace.OrthonormaliseRows(rows, 0, new Random(seed));
        rows.T.CopyTo(columns);
    }

    /// <summary>
    /// The same for the rows of a row-major matrix, of which the first <paramref name="done"/> are orthonormal already.
    /// </summary>
    public static void OrthonormaliseRows(this Workspace workspace, MatrixView rows, int done, Random random)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(rows.Rows, rows.Columns);
        for (; done < rows.Rows; done += Panel)
        {
            var panel = rows.RowRange(done, Math.Min(Panel, rows.Rows - done));
            for (int i = 0; i < panel.Rows; i++)
            {
                Normalise(panel.Row(i), random);
            }

            do
            {
                ProjectOut(workspace, rows.RowRange(0, done), panel);
            }
            while (OrthonormalisePanel(panel, random) < Settled);
        }
    }

    private static void ProjectOut(Workspace workspace, MatrixView basis, MatrixView panel)
    {
        if (basis.Rows > 0)
        {
            using var scope = workspace.Scope();
            var overlap = workspace.Multiply(panel, basis.T);
            Elementwise.Scale(-1, overlap.Span);
            workspace.Backend.Multiply(overlap, basis, panel, accumulate: true);
        }
    }

    /// <summary>One pass of modified Gram–Schmidt. Returns the least length that a vector kept.</summary>
    private static double OrthonormalisePanel(MatrixView panel, Random random)
    {
        double least = 1;
        for (int i = 0; i < panel.Rows; i++)
        {
            var vector = panel.Row(i);
            for (int j = 0; j < i; j++)
            {
                Elementwise.AddScaled(-Elementwise.Dot(panel.Row(j), vector), panel.Row(j), vector);
            }

            double length = Elementwise.Norm(vector);
            least = Math.Min(least, length);
            if (length > Dependent)
            {
                Elementwise.Scale(1 / length, vector);
            }
            else
            {
                vector.Clear();
                Normalise(vector, random);
            }
        }

        return least;
    }

    /// <summary>Scales a vector of any magnitude to unit length. One with no direction gets a random one.</summary>
    private static void Normalise(Span<double> vector, Random random)
    {
        double largest = Elementwise.Largest(vector);
        if (largest > 0 && double.IsFinite(largest))
        {
            Elementwise.Divide(vector, largest);
        }
        else
        {
            foreach (ref double entry in vector)
            {
                entry = random.NextDouble() - 0.5;
            }
        }

        Elementwise.Scale(1 / Elementwise.Norm(vector), vector);
    }
}
