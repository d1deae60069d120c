using BayesTucker.Kernels;

namespace BayesTucker.Field;

/// <summary>Some cells of one replicate, laid out for the vector loops.</summary>
internal sealed class SiteList
{
    public SiteList(FieldGrid grid, int[] cells)
    {
        (Cells, Sites, Values) = (cells, new Site[cells.Length], new double[cells.Length]);
        Coordinates = new MatrixView(3, MaternTerm.Padded(cells.Length));
        for (int i = 0; i < cells.Length; i++)
        {
            var site = Sites[i] = grid.SiteOf(cells[i]);
            (Coordinates[0, i], Coordinates[1, i], Coordinates[2, i]) = (site.X, site.Y, site.Z);
            Values[i] = grid.Units.Standardise(grid.Values[cells[i]], site.Channel);
        }
    }

    public int Count => Cells.Length;

    public int[] Cells { get; }

    public Site[] Sites { get; }

    /// <summary>In standard units.</summary>
    public double[] Values { get; }

    /// <summary>A row for each axis, padded to whole vectors.</summary>
    public MatrixView Coordinates { get; }

    public (double X, double Y, double Z) Position(int i) => (Sites[i].X, Sites[i].Y, Sites[i].Z);
}
