using BayesTucker.IO.Binary;
using BayesTucker.IO.Matlab;

namespace BayesTucker.IO.Nifti;

/// <summary>
/// Places an Analyze 7.5 image in space as SPM does. Its header has no map: the first mode runs from right to left, about an
/// origin that SPM keeps in a spare field, unless a MAT file beside the image holds the map.
/// </summary>
internal static class AnalyzeGeometry
{
    /// <summary>The place of the origin's three 16-bit indices, which count from 1.</summary>
    private const int Origin = 253;

    /// <summary>NIfTI's code for a map to some other image's space, which is the most that is known here.</summary>
    private const int Aligned = 2;

    /// <summary>The geometry that the header alone gives. Without a likely origin, that is the image's centre.</summary>
    public static NiftiGeometry FromHeader(NiftiGeometry spacing, Fields fields, long[] shape)
    {
        long[] sizes = [.. shape, 1, 1],
            origin = [fields.Integer(Origin, 2), fields.Integer(Origin + 2, 2), fields.Integer(Origin + 4, 2)];
        bool isLikely = origin.Any(index => index != 0)
            && origin.Zip(sizes).All(n => n.First > -n.Second && n.First < 2 * n.Second);
        double[] map = new double[12];
        for (int n = 0; n < Reorientation.Modes; n++)
        {
            double step = (Math.Abs(spacing.PixDim[n + 1]) is > 0 and double size ? size : 1) * (n == 0 ? -1 : 1);
            (map[5 * n], map[(4 * n) + 3]) = (step, -step * (isLikely ? origin[n] - 1 : (sizes[n] - 1) / 2.0));
        }

        return With(spacing, map);
    }

    /// <summary>The geometry in SPM's MAT file beside a header; null if there is no such file.</summary>
    public static NiftiGeometry? FromSidecar(NiftiGeometry spacing, string headerPath, CancellationToken cancellation)
    {
        if (NiftiImage.Partners(headerPath, ".hdr", ".mat").FirstOrDefault(File.Exists) is not { } path)
        {
            return null;
        }

        return InputStream.Use(path, stream =>
        {
            byte[] start = new Source(stream).Start(1 << 12);
            var arrays = Mat5Reader.Matches(start) ? Mat5Reader.Find(stream) : Mat4Reader.Matches(start)
                ? Mat4Reader.Find(stream) : [];

            // The older M leaves the flip to SPM's settings, and mat includes it. Both take indices from 1.
            return (Matrix("mat") is { } whole ? (whole, 1) : (Matrix("M"), -1)) is ({ } values, int flip)
                ? With(spacing, [.. Enumerable.Range(0, 12).Select(k => Entry(values, k / 4, k % 4) * (k < 4 ? flip : 1))])
                : null;

            double[]? Matrix(string name) =>
                Array.Find(arrays, array => array.Name == name && array is { Shape: [4, 4] or [4, 4, > 0] })?.Load?.Invoke()
                    is { Indices: null } dense ? dense.Values : null;
        }, cancellation);

        static double Entry(double[] columnMajor, int row, int column) =>
            column < 3 ? columnMajor[row + (4 * column)] : Enumerable.Range(0, 4).Sum(j => columnMajor[row + (4 * j)]);
    }

    private static NiftiGeometry With(NiftiGeometry spacing, double[] map) => new()
    {
        Order = spacing.Order,
        PixDim = [1, .. spacing.PixDim[1..].Select(Math.Abs)],
        SformCode = Aligned,
        Sform = map,
    };
}
