using System.Buffers.Binary;
using BayesTucker.IO.Arrays;
using BayesTucker.IO.Binary;

namespace BayesTucker.IO.Nifti;

/// <summary>The header of a NIfTI-1, NIfTI-2 or Analyze 7.5 image. Voxels are in column-major order.</summary>
/// <param name="Shape">The size of each mode.</param>
/// <param name="Kind">What the voxels are, in words.</param>
/// <param name="Layout">Where the voxels lie and how they are scaled, or null if they are not real numbers.</param>
/// <param name="Geometry">Where they lie in space.</param>
/// <param name="IsPair">True if the voxels are in a separate .img file.</param>
internal sealed record NiftiHeader(long[] Shape, string Kind, RawLayout? Layout, NiftiGeometry Geometry, bool IsPair)
{
    public const int MostModes = 7;

    private const int Float64Code = 64, MostExtensionBytes = 1 << 28;

    public bool IsAnalyze { get; private init; }

    /// <summary>Whether a file starts with the length of a header, in either byte order.</summary>
    public static bool Matches(ReadOnlySpan<byte> start) =>
        start.Length >= 4
        && (BinaryPrimitives.ReadInt32LittleEndian(start), BinaryPrimitives.ReadInt32BigEndian(start))
            is (348 or 540, _) or (_, 348 or 540);

    /// <summary>Reads a header. The stream is left at its end, which is before the voxels' offset.</summary>
    public static NiftiHeader Read(Stream stream)
    {
        byte[] start = Elements.ReadBytes(stream, 4);
        bool bigEndian = Matches(start) ? start[0] == 0 : throw Damaged("it does not start with its own length");
        var at = new Fields(start, bigEndian).Integer(0, 4) == 348 ? NiftiOffsets.One : NiftiOffsets.Two;
        byte[] bytes = [.. start, .. Elements.ReadBytes(stream, at.Length - 4)];
        var fields = new Fields(bytes, bigEndian);
        bool isNifti = bytes.AsSpan(at.Magic, 4) is [(byte)'n', (byte)'+' or (byte)'i', (byte)'1' or (byte)'2', 0];
        bool isPair = !isNifti || bytes[at.Magic + 1] == 'i';

        long[] shape = ReadShape(fields, at);
        double offset = at.Version == 1 ? fields.Real(at.VoxOffset, 4) : fields.Integer(at.VoxOffset, 8);
        offset = offset == 0 && !isPair ? at.Length + 4 : offset;
        if (!(offset >= (isPair ? 0 : at.Length) && offset <= MostExtensionBytes))
        {
            throw Damaged(FormattableString.Invariant($"it puts the voxels at byte {offset}"));
        }

        // A slope of zero or NaN means that the voxels are not scaled.
        double slope = fields.Real(at.Slope, at.RealBytes), intercept = fields.Real(at.Slope + at.RealBytes, at.RealBytes);
        (slope, intercept) = slope == 0 || !double.IsFinite(slope) ? (1, 0) : (slope, double.IsFinite(intercept) ? intercept : 0);
        long code = fields.Integer(at.DataType, 2);
        var layout = TypeOf(code) is { } type
            ? new RawLayout((long)offset, type with { BigEndian = bigEndian }, shape, ElementOrder.ColumnMajor, slope, intercept)
            : null;
        var geometry = new NiftiGeometry { Version = at.Version, Order = shape.Length, PixDim = Reals(fields, at, at.PixDim, 8) };
        geometry = isNifti ? Oriented(geometry, fields, at) : AnalyzeGeometry.FromHeader(geometry, fields, shape);
        return new NiftiHeader(shape, layout?.Type.ToString() ?? KindOf(code), layout, geometry, isPair) { IsAnalyze = !isNifti };
    }

    /// <summary>
    /// Writes the header of an image of doubles, up to its first voxel.
    /// It is NIfTI-1 unless the geometry or a size needs NIfTI-2.
    /// </summary>
    public static void Write(Stream stream, IReadOnlyList<long> shape, NiftiGeometry? geometry, bool isPair = false)
    {
        geometry ??= new NiftiGeometry();
        var at = geometry.Version == 2 || shape.Any(size => size > short.MaxValue) ? NiftiOffsets.Two : NiftiOffsets.One;
        byte[] bytes = new byte[at.Length + 4];
        var fields = new Fields(bytes, !BitConverter.IsLittleEndian);
        fields.SetInteger(0, 4, at.Length);
        byte[] magic = [(byte)'n', (byte)(isPair ? 'i' : '+'), (byte)('0' + at.Version), 0, 13, 10, 26, 10];
        magic.AsSpan(0, 4 * at.Version).CopyTo(bytes.AsSpan(at.Magic));
        fields.SetInteger(at.DataType, 2, Float64Code);
        fields.SetInteger(at.DataType + 2, 2, 64);
        for (int n = 0; n <= MostModes; n++)
        {
            fields.SetInteger(
                at.Dim + (n * at.SizeBytes), at.SizeBytes, n == 0 ? shape.Count : n <= shape.Count ? shape[n - 1] : 1);
        }

        int offset = isPair ? 0 : bytes.Length;
        fields.SetInteger(at.VoxOffset, at.RealBytes, at.Version == 1 ? BitConverter.SingleToInt32Bits(offset) : offset);
        SetReals(fields, at, at.Slope, [1, 0]);
        WriteGeometry(fields, at, geometry);
        stream.Write(bytes);
    }

    private static long[] ReadShape(Fields fields, NiftiOffsets at)
    {
        long order = fields.Integer(at.Dim, at.SizeBytes);
        long[] shape = order is >= 1 and <= MostModes
            ? [.. Enumerable.Range(1, (int)order).Select(n => fields.Integer(at.Dim + (n * at.SizeBytes), at.SizeBytes))]
            : throw Damaged($"it claims {order} modes");
        return shape.All(size => size >= 0) ? shape : throw Damaged($"it claims the shape {string.Join('×', shape)}");
    }

    /// <summary>Adds the fields that NIfTI has and Analyze lacks.</summary>
    private static NiftiGeometry Oriented(NiftiGeometry spacing, Fields fields, NiftiOffsets at) => new()
    {
        Version = spacing.Version,
        Order = spacing.Order,
        PixDim = spacing.PixDim,
        QformCode = (int)fields.Integer(at.FormCodes, at.CodeBytes),
        SformCode = (int)fields.Integer(at.FormCodes + at.CodeBytes, at.CodeBytes),
        Quaternion = Reals(fields, at, at.Quaternion, 6),
        Sform = Reals(fields, at, at.Sform, 12),
        DimInfo = (int)fields.Integer(at.DimInfo, 1),
        SliceCode = (int)fields.Integer(at.SliceCode, at.FlagBytes),
        Units = (int)fields.Integer(at.Units, at.FlagBytes),
        SliceStart = fields.Integer(at.SliceStart, at.SizeBytes),
        SliceEnd = fields.Integer(at.SliceEnd, at.SizeBytes),
        SliceDuration = fields.Real(at.SliceDuration, at.RealBytes),
        TimeOffset = fields.Real(at.SliceDuration + at.RealBytes, at.RealBytes),
    };

    private static void WriteGeometry(Fields fields, NiftiOffsets at, NiftiGeometry geometry)
    {
        SetReals(fields, at, at.PixDim, geometry.PixDim);
        fields.SetInteger(at.FormCodes, at.CodeBytes, geometry.QformCode);
        fields.SetInteger(at.FormCodes + at.CodeBytes, at.CodeBytes, geometry.SformCode);
        SetReals(fields, at, at.Quaternion, geometry.Quaternion);
        SetReals(fields, at, at.Sform, geometry.Sform);
        fields.SetInteger(at.DimInfo, 1, geometry.DimInfo);
        fields.SetInteger(at.SliceCode, at.FlagBytes, geometry.SliceCode);
        fields.SetInteger(at.Units, at.FlagBytes, geometry.Units);
        fields.SetInteger(at.SliceStart, at.SizeBytes, geometry.SliceStart);
        fields.SetInteger(at.SliceEnd, at.SizeBytes, geometry.SliceEnd);
        SetReals(fields, at, at.SliceDuration, [geometry.SliceDuration, geometry.TimeOffset]);
    }

    private static double[] Reals(Fields fields, NiftiOffsets at, int start, int count) =>
        [.. Enumerable.Range(0, count).Select(i => fields.Real(start + (i * at.RealBytes), at.RealBytes))];

    private static void SetReals(Fields fields, NiftiOffsets at, int start, double[] values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            fields.SetReal(start + (i * at.RealBytes), at.RealBytes, values[i]);
        }
    }

    private static ElementType? TypeOf(long code) => code switch
    {
        2 => new(NumberKind.Unsigned, 1),
        4 => new(NumberKind.Signed, 2),
        8 => new(NumberKind.Signed, 4),
        16 => new(NumberKind.Float, 4),
        Float64Code => ElementType.Float64,
        256 => new(NumberKind.Signed, 1),
        512 => new(NumberKind.Unsigned, 2),
        768 => new(NumberKind.Unsigned, 4),
        1024 => new(NumberKind.Signed, 8),
        1280 => new(NumberKind.Unsigned, 8),
        _ => null,
    };

    private static string KindOf(long code) => code switch
    {
        32 or 1792 or 2048 => StoredArray.Complex,
        128 or 2304 => "RGB colours",
        1 => "packed bits",
        1536 => "128-bit floating point",
        _ => $"voxels of the unknown type {code}",
    };

    private static TensorFormatException Damaged(string sign) =>
        new($"The NIfTI header is damaged: {sign}. Export the image again.");
}
