namespace BayesTucker.IO.Metadata;

/// <summary>Where a picture lies on the Earth, in the terms of GeoTIFF. A part that the file lacks is empty.</summary>
/// <param name="PixelScale">A pixel's width, height and depth in the map's units.</param>
/// <param name="TiePoints">Six numbers for each point: its column, row and level, and then its x, y and z on the map.</param>
/// <param name="Transformation">The 4 × 4 matrix from column and row to x and y, which a rotated map has instead.</param>
/// <param name="Keys">The directory of keys that names the coordinate system.</param>
/// <param name="KeyNumbers">The real numbers that those keys point to.</param>
/// <param name="KeyText">The text that they point to.</param>
/// <param name="Camera">The rational polynomial coefficients of a satellite's camera, for a scene that is not rectified.</param>
internal sealed record MapPlace(
    double[] PixelScale, double[] TiePoints, double[] Transformation, ushort[] Keys, double[] KeyNumbers, string KeyText,
    double[] Camera)
{
    private const int PointLength = 6, MatrixLength = 16, CameraLength = 92, CameraRow = 2, CameraColumn = 3;

    /// <summary>The key that says whether coordinates belong to a pixel's corner or to its centre.</summary>
    private const int RasterTypeKey = 1025, PixelIsPoint = 2;

    public static MapPlace None { get; } = new([], [], [], [], [], "", []);

    /// <summary>Whether it gives pixels their coordinates.</summary>
    internal bool HasCoordinates => TiePoints.Length + Transformation.Length + Camera.Length > 0;

    /// <summary>The same coordinate system with other coordinates.</summary>
    /// <param name="x">The x of the first pixel's outer corner, and what a column and a row add to it.</param>
    /// <param name="y">The same for y.</param>
    public MapPlace At((double Start, double Column, double Row) x, (double Start, double Column, double Row) y)
    {
        double inset = Keys.Chunk(4).Skip(1).Any(key => key is [RasterTypeKey, 0, _, PixelIsPoint]) ? 0.5 : 0;
        var (left, top) = (x.Start + (inset * (x.Column + x.Row)), y.Start + (inset * (y.Column + y.Row)));
        return x is { Column: > 0, Row: 0 } && y is { Column: 0, Row: < 0 }
            ? this with { PixelScale = [x.Column, -y.Row, 0], TiePoints = [0, 0, 0, left, top, 0], Transformation = [] }
            : this with
            {
                PixelScale = [],
                TiePoints = [],
                Transformation = [x.Column, x.Row, 0, left, y.Column, y.Row, 0, top, 0, 0, 0, 0, 0, 0, 0, 1],
            };
    }

    /// <summary>The place of the part that starts at a row and a column.</summary>
    public MapPlace From(int row, int column)
    {
        double[] points = [.. TiePoints], matrix = [.. Transformation], camera = [.. Camera];
        if (points is [0, 0, _, _, _, _] && PixelScale is [var width, > 0 and var height, ..])
        {
            // Many programs take the one tie point for the corner without looking at its row and column.
            (points[3], points[4]) = (points[3] + (column * width), points[4] - (row * height));
        }
        else
        {
            for (int at = 0; at + PointLength <= points.Length; at += PointLength)
            {
                (points[at], points[at + 1]) = (points[at] - column, points[at + 1] - row);
            }
        }

        for (int at = 0; matrix.Length == MatrixLength && at < MatrixLength; at += 4)
        {
            matrix[at + 3] += (matrix[at] * column) + (matrix[at + 1] * row);
        }

        if (camera.Length == CameraLength)
        {
            (camera[CameraRow], camera[CameraColumn]) = (camera[CameraRow] - row, camera[CameraColumn] - column);
        }

        return this with { TiePoints = points, Transformation = matrix, Camera = camera };
    }

    /// <summary>Whether another has the same coordinates in the same system. The text only names that system.</summary>
    public bool IsSameAs(MapPlace? other) =>
        other is not null && PixelScale.SequenceEqual(other.PixelScale) && TiePoints.SequenceEqual(other.TiePoints)
        && Transformation.SequenceEqual(other.Transformation) && Camera.SequenceEqual(other.Camera)
        && KeyNumbers.SequenceEqual(other.KeyNumbers) && Codes().SequenceEqual(other.Codes());

    /// <summary>The keys that hold their own value, such as an EPSG code.</summary>
    private IEnumerable<ushort> Codes() => Keys.Chunk(4).Skip(1).Where(key => key is [_, 0, _, _]).SelectMany(key => key);
}
