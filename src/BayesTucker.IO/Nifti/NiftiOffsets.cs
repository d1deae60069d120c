namespace BayesTucker.IO.Nifti;

/// <summary>Where each version of the header keeps its fields, and how many bytes its sizes, reals and codes take.</summary>
internal sealed record NiftiOffsets(
    int Length, int SizeBytes, int RealBytes, int CodeBytes, int FlagBytes,
    int Magic, int DataType, int Dim, int PixDim, int VoxOffset, int Slope, int FormCodes, int Quaternion, int Sform,
    int DimInfo, int SliceCode, int Units, int SliceStart, int SliceEnd, int SliceDuration)
{
    public static NiftiOffsets One { get; } = new(
        Length: 348, SizeBytes: 2, RealBytes: 4, CodeBytes: 2, FlagBytes: 1,
        Magic: 344, DataType: 70, Dim: 40, PixDim: 76, VoxOffset: 108, Slope: 112, FormCodes: 252, Quaternion: 256, Sform: 280,
        DimInfo: 39, SliceCode: 122, Units: 123, SliceStart: 74, SliceEnd: 120, SliceDuration: 132);

    public static NiftiOffsets Two { get; } = new(
        Length: 540, SizeBytes: 8, RealBytes: 8, CodeBytes: 4, FlagBytes: 4,
        Magic: 4, DataType: 12, Dim: 16, PixDim: 104, VoxOffset: 168, Slope: 176, FormCodes: 344, Quaternion: 352, Sform: 400,
        DimInfo: 524, SliceCode: 496, Units: 500, SliceStart: 224, SliceEnd: 232, SliceDuration: 208);

    public int Version => Length == 348 ? 1 : 2;
}
