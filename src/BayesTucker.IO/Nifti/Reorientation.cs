namespace BayesTucker.IO.Nifti;

/// <summary>How the modes of space of one image lie along those of another.</summary>
/// <param name="Targets">For each of them, the other image's mode that it is most nearly parallel to.</param>
/// <param name="IsReversed">Whether it runs the other way.</param>
/// <param name="IsSameGrid">Whether, once it is turned, its voxels lie on the other's.</param>
internal sealed record Reorientation(int[] Targets, bool[] IsReversed, bool IsSameGrid)
{
    /// <summary>How many of an image's modes are those of space.</summary>
    public const int Modes = 3;

    /// <summary>A centre that is this near, in voxels, lies within the same voxel.</summary>
    private const double Tolerance = 0.5;

    public bool IsTurned => IsReversed.Contains(true) || !Targets.SequenceEqual([0, 1, 2]);

    public static Reorientation Between(NiftiGeometry from, int[] fromShape, NiftiGeometry to, int[] toShape)
    {
        // This takes a voxel's index in one image to its index in the other.
        var map = to.Affine.Inverse() * from.Affine;
        int[] space = [0, 1, 2], targets = [.. space.Select(m => map.Column(m, 0, Modes).AbsoluteMaximumIndex())];
        if (!map.ForAll(double.IsFinite) || targets.Distinct().Count() < Modes)
        {
            return new Reorientation(space, new bool[Modes], IsSameGrid: false);
        }

        bool[] isReversed = [.. space.Select(m => map[targets[m], m] < 0)];
        return new Reorientation(targets, isReversed, Array.TrueForAll(space, m => Drift(m) < Tolerance));

        // The furthest that any voxel lies from where the turn alone would put it, along the mode that m becomes.
        double Drift(int m) => Math.Abs(map[targets[m], Modes] - (isReversed[m] ? Last(toShape, targets[m]) : 0))
            + space.Sum(k => Last(fromShape, k) * Math.Abs(map[targets[m], k] - (k != m ? 0 : isReversed[m] ? -1 : 1)));

        static int Last(int[] shape, int mode) => mode < shape.Length ? shape[mode] - 1 : 0;
    }
}
