using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker.IO;

/// <summary>Where the voxels of a NIfTI image lie in space and time. Writing an image like another copies all of it.</summary>
public sealed class NiftiGeometry
{
    /// <summary>The first modes are space, and any others are time and the like.</summary>
    internal const int SpatialModes = 3;

    internal NiftiGeometry()
    {
    }

    /// <summary>The spacing along each of the image's modes, in the file's units.</summary>
    public IReadOnlyList<double> VoxelSize => Array.AsReadOnly(PixDim[1..(Order + 1)]);

    /// <summary>
    /// The 4×4 map from a voxel's index to its place: the sform if there is one, else the qform, else the spacing.
    /// An Analyze image lies where SPM puts it.
    /// </summary>
    public Matrix<double> Affine => Matrix<double>.Build.Dense(4, 4, (i, j) =>
        i == 3 ? (j == 3 ? 1 : 0)
        : SformCode > 0 ? Sform[(4 * i) + j]
        : QformCode > 0 ? Qform(i, j)
        : i == j ? PixDim[i + 1] : 0);

    /// <summary>Whether the file says which way its modes run in space.</summary>
    internal bool IsOriented => SformCode > 0 || QformCode > 0;

    internal int Version { get; init; } = 1;

    internal int Order { get; init; } = 3;

    /// <summary>The handedness of the qform, then seven spacings.</summary>
    internal double[] PixDim { get; init; } = [1, 1, 1, 1, 1, 1, 1, 1];

    internal int QformCode { get; init; }

    /// <summary>The quaternion's b, c and d, then the offsets in x, y and z.</summary>
    internal double[] Quaternion { get; init; } = new double[6];

    internal int SformCode { get; init; }

    /// <summary>The sform's three rows of four.</summary>
    internal double[] Sform { get; init; } = new double[12];

    internal int Units { get; init; }

    internal int DimInfo { get; init; }

    internal int SliceCode { get; init; }

    internal long SliceStart { get; init; }

    internal long SliceEnd { get; init; }

    internal double SliceDuration { get; init; }

    internal double TimeOffset { get; init; }

    /// <summary>
    /// The geometry of the part of the image that starts at an index of a mode, whose voxels stay where they were.
    /// </summary>
    internal NiftiGeometry StartingAt(int mode, int first)
    {
        double[] quaternion = [.. Quaternion], sform = [.. Sform];
        for (int axis = 0; mode < SpatialModes && axis < SpatialModes; axis++)
        {
            quaternion[3 + axis] += first * Qform(axis, mode);
            sform[(4 * axis) + 3] += first * Sform[(4 * axis) + mode];
        }

        // The order in which the slices were scanned is left out, since it refers to the whole.
        return new NiftiGeometry
        {
            Version = Version,
            Order = Order,
            PixDim = PixDim,
            QformCode = QformCode,
            Quaternion = quaternion,
            SformCode = SformCode,
            Sform = sform,
            Units = Units,
            DimInfo = DimInfo,
            TimeOffset = TimeOffset + (mode == SpatialModes ? first * PixDim[SpatialModes + 1] : 0),
        };
    }

    private double Qform(int row, int column)
    {
        if (column == 3)
        {
            return Quaternion[3 + row];
        }

        double b = Quaternion[0], c = Quaternion[1], d = Quaternion[2];
        double a = Math.Sqrt(Math.Max(0, 1 - (b * b) - (c * c) - (d * d)));
        double[,] rotation =
        {
            { (a * a) + (b * b) - (c * c) - (d * d), 2 * ((b * c) - (a * d)), 2 * ((b * d) + (a * c)) },
            { 2 * ((b * c) + (a * d)), (a * a) + (c * c) - (b * b) - (d * d), 2 * ((c * d) - (a * b)) },
            { 2 * ((b * d) - (a * c)), 2 * ((c * d) + (a * b)), (a * a) + (d * d) - (b * b) - (c * c) },
        };
        return rotation[row, column] * PixDim[column + 1] * (column == 2 && PixDim[0] < 0 ? -1 : 1);
    }
}
