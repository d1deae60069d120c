using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using PureHDF;
using PureHDF.Filters;

namespace BayesTucker.IO.Hdf5;

/// <summary>
/// The facts that PureHDF parses and does not publish, without which some sound files would be misread or refused.
/// The package's version is pinned for their sake, and the tests read a file that depends on each.
/// </summary>
internal static class PureHdfInternals
{
    private const BindingFlags Any = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    private static readonly MethodInfo ExecutePipeline =
        typeof(H5Filter).GetMethod(nameof(ExecutePipeline), BindingFlags.Static | BindingFlags.NonPublic)!;

    /// <summary>Looking a member up takes about as long as unpacking a small chunk, and each chunk needs several.</summary>
    private static readonly ConcurrentDictionary<(Type Type, string Name), MemberInfo> Members = [];

    /// <summary>Whether a number's most significant byte comes first.</summary>
    public static bool IsBigEndian(IH5DataType type) => Flag(type, "ByteOrder") switch
    {
        "LittleEndian" => false,
        "BigEndian" => true,
        _ => throw new TensorFormatException("Its numbers are in VAX order. Save them again as IEEE numbers."),
    };

    /// <summary>The lowest bit of an integer's bytes that it uses, and how many it uses.</summary>
    public static (int Offset, int Bits) UsedBits(IH5DataType type) =>
        (Property(type, "BitOffset"), Property(type, "BitPrecision"));

    /// <summary>Whether a floating-point type has IEEE's fields. One of the same size may not, as bfloat16 does not.</summary>
    public static bool IsIeee(IH5DataType type) =>
        (type.Size, Property(type, "MantissaLocation"), Property(type, "MantissaSize"), Property(type, "ExponentLocation"),
            Property(type, "ExponentSize"), Property(type, "ExponentBias"))
        is (2, 0, 10, 10, 5, 15) or (4, 0, 23, 23, 8, 127) or (8, 0, 52, 52, 11, 1023);

    /// <summary>Whether a type of varying length is a string, and not a list.</summary>
    public static bool IsString(IH5DataType type) => Flag(type, "Type") == "String";

    /// <summary>An attribute's bytes as they are stored.</summary>
    public static byte[] BytesOf(IH5Attribute attribute) => ((Memory<byte>)Get(Get(attribute, "Message"), "InputData")).ToArray();

    /// <summary>Whether the chunks are found by one of the indexes of HDF5 1.10, and not by the first B-tree.</summary>
    public static bool HasNewChunkIndex(IH5Dataset dataSet) =>
        Get(dataSet, "InternalDataLayout").GetType().Name == "DataLayoutMessage4";

    /// <summary>The very array from which PureHDF takes the shape when it numbers the chunks.</summary>
    public static ulong[] LiveShape(IH5Dataset dataSet) => (ulong[])Get(Get(dataSet, "InternalDataspace"), "Dimensions");

    /// <summary>The filters that a data set's chunks went through, or null if there are none.</summary>
    public static Array? Pipeline(IH5Dataset dataSet) =>
        Find(dataSet, "InternalFilterPipeline") is { } message ? (Array)Get(message, "FilterDescriptions") : null;

    public static int[] FilterCodes(Array pipeline) => [.. pipeline.Cast<object>().Select(one => (ushort)Get(one, "Identifier"))];

    /// <summary>Where a chunk lies and which filters it skipped; null if it was never written.</summary>
    /// <param name="reader">What PureHDF hands its cache to read the chunk with.</param>
    /// <param name="index">The chunk's number.</param>
    public static (ulong Address, ulong Size, uint Mask)? FindChunk(Func<Memory<byte>> reader, ulong index)
    {
        object chunks = Get(reader.Target!, "<>4__this"), superblock = Get(Get(chunks, "ReadContext"), "Superblock");
        if ((bool)Get(chunks, "_readingChunkIndexAddressIsUndefined"))
        {
            return null;
        }

        object chunk = Call(chunks, "GetReadChunkInfo", index), address = Get(chunk, "Address");
        return (bool)Call(superblock, "IsUndefinedAddress", address)
            ? null
            : ((ulong)address, (ulong)Get(chunk, "Size"), (uint)Get(chunk, "FilterMask"));
    }

    /// <summary>Undoes filters, but for each whose number, counted from 1, is a bit of the mask.</summary>
    public static Memory<byte> Unfilter(Array pipeline, uint mask, int length, Memory<byte> packed) =>
        (Memory<byte>)ExecutePipeline.Invoke(
            null, BindingFlags.DoNotWrapExceptions, null, [pipeline, mask, H5FilterFlags.Decompress, length, packed], null)!;

    private static int Property(IH5DataType type, string name) =>
        (int)Convert.ToInt64(Get(((Array)Get(Get(type, "_dataType"), "Properties")).GetValue(0)!, name), null);

    private static string? Flag(IH5DataType type, string name) => Get(Get(Get(type, "_dataType"), "BitField"), name).ToString();

    private static object Get(object owner, string member) =>
        Find(owner, member) ?? throw new MissingMemberException(owner.GetType().FullName, member);

    private static object? Find(object owner, string member) => Member(owner, member) switch
    {
        PropertyInfo property => property.GetValue(owner),
        var field => ((FieldInfo)field).GetValue(owner),
    };

    private static object Call(object owner, string method, object argument) =>
        ((MethodInfo)Member(owner, method)).Invoke(owner, BindingFlags.DoNotWrapExceptions, null, [argument], null)!;

    private static MemberInfo Member(object owner, string name) =>
        Members.GetOrAdd((owner.GetType(), name), key => LookUp(key.Type, key.Name));

    [UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "PureHDF uses these members itself, so they are kept.")]
    private static MemberInfo LookUp(Type type, string name) => type.GetMember(name, Any) is [var member, ..] ? member
        : type.BaseType is { } parent ? LookUp(parent, name)
        : throw new MissingMemberException("PureHDF", name);
}
