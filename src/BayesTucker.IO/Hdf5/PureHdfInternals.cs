using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using PureHDF;

namespace BayesTucker.IO.Hdf5;

/// <summary>
/// The facts that PureHDF parses and does not publish, without which some sound files would be misread or refused.
/// The package's version is pinned for their sake, and the tests read a file that depends on each.
/// </summary>
internal static class PureHdfInternals
{
    /// <summary>Whether a number's most significant byte comes first.</summary>
    public static bool IsBigEndian(IH5DataType type) => Flag(type, "ByteOrder") switch
    {
        "LittleEndian" => false,
        "BigEndian" => true,
        _ => throw new TensorFormatException("Its numbers are in VAX order. Save them again as IEEE numbers."),
    };

    /// <summary>Whether a type of varying length is a string, and not a list.</summary>
    public static bool IsString(IH5DataType type) => Flag(type, "Type") == "String";

    /// <summary>An attribute's bytes as they are stored.</summary>
    public static byte[] BytesOf(IH5Attribute attribute) => ((Memory<byte>)Get(Get(attribute, "Message"), "InputData")).ToArray();

    /// <summary>Whether the chunks are found by one of the indexes of HDF5 1.10, and not by the first B-tree.</summary>
    public static bool HasNewChunkIndex(IH5Dataset dataSet) =>
        Get(dataSet, "InternalDataLayout").GetType().Name == "DataLayoutMessage4";

    /// <summary>The very array from which PureHDF takes the shape when it numbers the chunks.</summary>
    public static ulong[] LiveShape(IH5Dataset dataSet) => (ulong[])Get(Get(dataSet, "InternalDataspace"), "Dimensions");

    private static string? Flag(IH5DataType type, string name) => Get(Get(Get(type, "_dataType"), "BitField"), name).ToString();

    [UnconditionalSuppressMessage("Trimming", "IL2075", Justification = "PureHDF uses these members itself, so they are kept.")]
    private static object Get(object owner, string member)
    {
        const BindingFlags Any = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;
        var type = owner.GetType();
        return type.GetProperty(member, Any)?.GetValue(owner) ?? type.GetField(member, Any)?.GetValue(owner)
            ?? throw new MissingMemberException(type.FullName, member);
    }
}
