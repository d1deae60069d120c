using System.Numerics;
using System.Numerics.Tensors;
using BayesTucker.IO.Arrays;
using BayesTucker.IO.Binary;
using PureHDF;

namespace BayesTucker.IO.Hdf5;

/// <summary>Reads HDF5 data sets and attributes of any real type as doubles.</summary>
internal static class Hdf5Numbers
{
    /// <summary>
    /// How the numbers are stored, or null if the type is not a real number. NumPy's booleans are an enumeration.
    /// </summary>
    public static ElementType? TypeOf(IH5DataType type) => (type.Class, type.Size) switch
    {
        (H5DataTypeClass.FloatingPoint, 2 or 4 or 8) => new(NumberKind.Float, type.Size),
        (H5DataTypeClass.FixedPoint, 1 or 2 or 4 or 8) =>
            new(type.FixedPoint.IsSigned ? NumberKind.Signed : NumberKind.Unsigned, type.Size),
        (H5DataTypeClass.Enumerated, _) => TypeOf(type.Enumeration.BaseType),
        _ => null,
    };

    /// <summary>What the entries are, in words.</summary>
    public static string KindOf(IH5DataType type) => TypeOf(type)?.ToString() ?? type.Class switch
    {
        H5DataTypeClass.Compound => type.Compound.Members is [{ Name: "real" or "r" }, { Name: "imag" or "i" }]
            ? StoredArray.Complex
            : StoredArray.Records,
        H5DataTypeClass.String => StoredArray.Text,
        H5DataTypeClass.VariableLength => "text or lists of varying length",
        H5DataTypeClass.Reference => "references",
        _ => $"entries of the HDF5 type {type.Class}",
    };

    /// <summary>Reads a data set in its stored order.</summary>
    public static double[] Read(IH5Dataset dataSet, long fileLength)
    {
        var type = TypeOf(dataSet.Type)
            ?? throw new TensorFormatException($"{dataSet.Name} holds {KindOf(dataSet.Type)}, not real numbers.");
        long[] shape = ShapeOf(dataSet);
        double capacity = dataSet.Layout.Class == H5DataLayoutClass.Chunked
            ? Limits.HeaderBytes + ((double)fileLength * Limits.DeflateRatio)
            : fileLength;
        double chunk = dataSet.Layout.Class == H5DataLayoutClass.Chunked
            ? Limits.Cells(dataSet.Layout.Chunks.Select(long.CreateSaturating))
            : 0;
        if (Math.Max(Limits.Cells(shape), chunk) * type.Size > capacity)
        {
            throw new TensorFormatException(
                $"{dataSet.Name} claims {string.Join('×', shape)} entries, more than the file can hold. It is damaged, " +
                "or was never filled.");
        }

        int count = Limits.DenseLength(shape);
        Limits.CheckMemory(2.0 * count);
        return count == 0 ? [] : Read(type, dataSet, null);
    }

    /// <summary>The first number of an attribute, or null if there is none.</summary>
    public static double? Attribute(IH5Object owner, string name) =>
        owner.AttributeExists(name) && owner.Attribute(name) is var attribute && TypeOf(attribute.Type) is { } type
            && Read(type, null, attribute) is [var first, ..] ? first : null;

    public static long[] ShapeOf(IH5Dataset dataSet) =>
        dataSet.Space.Type == H5DataspaceType.Null ? [0] : Array.ConvertAll(dataSet.Space.Dimensions, long.CreateSaturating);

    private static double[] Read(ElementType type, IH5Dataset? dataSet, IH5Attribute? attribute)
    {
        return (type.Kind, type.Size) switch
        {
            (NumberKind.Float, 2) => As<Half>(),
            (NumberKind.Float, 4) => As<float>(),
            (NumberKind.Float, _) => As<double>(),
            (NumberKind.Signed, 1) => As<sbyte>(),
            (NumberKind.Signed, 2) => As<short>(),
            (NumberKind.Signed, 4) => As<int>(),
            (NumberKind.Signed, _) => As<long>(),
            (_, 1) => As<byte>(),
            (_, 2) => As<ushort>(),
            (_, 4) => As<uint>(),
            _ => As<ulong>(),
        };

        double[] As<T>()
            where T : struct, INumberBase<T>
        {
            var stored = dataSet is null ? attribute!.Read<T[]>() : dataSet.Read<T[]>();
            if (stored is not double[] values)
            {
                values = new double[stored.Length];
                TensorPrimitives.ConvertTruncating<T, double>(stored, values);
            }

            return values;
        }
    }
}
