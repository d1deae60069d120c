using System.Numerics.Tensors;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Unmixing;

/// <summary>
/// The algebra of a PARAFAC model, held as one matrix per mode with a row per component. Mode 0 holds the amounts.
/// </summary>
internal static class Loadings
{
    public static MatrixView[] Copy(this MatrixView[] loadings) => Array.ConvertAll(loadings, mode => mode.Copy());

    /// <summary>The number of pairs r ≥ s.</summary>
    public static int Pairs(int count) => count * (count + 1) / 2;

    /// <summary>The place of a pair of components, in either order, in a packed lower triangle.</summary>
    public static int Pair(int r, int s) => r >= s ? Pairs(r) + s : Pairs(s) + r;

    /// <summary>The entrywise product of each pair of rows, in scratch.</summary>
    public static MatrixView PairProducts(this Workspace workspace, MatrixView mode)
    {
        var products = workspace.Matrix(Pairs(mode.Rows), mode.Columns);
        for (int r = 0; r < mode.Rows; r++)
        {
            for (int s = 0; s <= r; s++)
            {
                mode.Row(r).CopyTo(products.Row(Pair(r, s)));
                Elementwise.Multiply(mode.Row(s), products.Row(Pair(r, s)));
            }
        }

        return products;
    }

    /// <summary>Each component's outer product over some modes, as a row in scratch: the Khatri–Rao product.</summary>
    public static MatrixView KhatriRao(this Workspace workspace, ReadOnlySpan<MatrixView> modes, int count)
    {
        int cells = 1;
        foreach (var mode in modes)
        {
            cells *= mode.Columns;
        }

        var products = workspace.Matrix(count, cells);
        for (int r = 0; r < count; r++)
        {
            int length = 1;
            products[r, 0] = 1;
            foreach (var mode in modes)
            {
                length = Elementwise.ExtendOuter(products.Row(r), length, mode.Row(r));
            }
        }

        return products;
    }

    /// <summary>Writes the sum of the components.</summary>
    public static void Expand(this Workspace workspace, MatrixView[] loadings, TensorView result)
    {
        using var scope = workspace.Scope();
        workspace.Backend.Multiply(loadings[0].T, workspace.KhatriRao(loadings.AsSpan(1), loadings[0].Rows), result.AsMatrix());
    }

    /// <summary>Tucker's congruence: the cosine between two loadings, or 0 if one is zero.</summary>
    public static double Congruence(ReadOnlySpan<double> x, ReadOnlySpan<double> y) =>
        Length(x) * Length(y) is > 0 and double lengths ? Elementwise.Dot(x, y) / lengths : 0;

    public static double Length(ReadOnlySpan<double> x) => Math.Sqrt(Elementwise.Dot(x, x));

    /// <summary>
    /// The same model by convention: spectra of unit length whose largest entry is positive, and the largest component first.
    /// </summary>
    public static MatrixView[] Normalised(this MatrixView[] loadings)
    {
        var scaled = loadings.Copy();
        int count = scaled[0].Rows;
        for (int r = 0; r < count; r++)
        {
            foreach (var mode in scaled.AsSpan(1))
            {
                double length = Math.CopySign(Length(mode.Row(r)), TensorPrimitives.MaxMagnitude<double>(mode.Row(r)));
                Elementwise.Scale(length, scaled[0].Row(r));
                if (length == 0)
                {
                    mode.Row(r).Fill(1 / Math.Sqrt(mode.Columns));
                }
                else
                {
                    Elementwise.Scale(1 / length, mode.Row(r));
                }
            }
        }

        int[] order = [.. Enumerable.Range(0, count).OrderByDescending(r => Length(scaled[0].Row(r)))];
        return Array.ConvertAll(scaled, mode => mode.SelectRows(order));
    }

    /// <summary>The index in each mode but the first at which a component's spectrum is largest.</summary>
    public static int[] PeakOf(this MatrixView[] loadings, int component) =>
        Array.ConvertAll(loadings[1..], mode => TensorPrimitives.IndexOfMax<double>(mode.Row(component)));

    /// <summary>The even or the odd rows, on the same storage.</summary>
    public static MatrixView AlternateRows(this MatrixView matrix, int parity) =>
        matrix.RowRange(parity, (matrix.Rows + 1 - parity) / 2) with { RowStride = 2 * matrix.RowStride };

    private static MatrixView SelectRows(this MatrixView matrix, int[] rows)
    {
        var selected = new MatrixView(rows.Length, matrix.Columns);
        for (int i = 0; i < rows.Length; i++)
        {
            matrix.RowRange(rows[i], 1).CopyTo(selected.RowRange(i, 1));
        }

        return selected;
    }
}
