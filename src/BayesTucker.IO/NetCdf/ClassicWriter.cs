using System.Buffers.Binary;
using BayesTucker.IO.Metadata;

namespace BayesTucker.IO.NetCdf;

/// <summary>
/// Writes a result with its grid. The file is CDF-2, which every netCDF reader opens, unless a coordinate or an attribute has
/// integers that only CDF-5 holds exactly, or there are several variables and one takes more than 4 GiB.
/// </summary>
internal static class ClassicWriter
{
    private const int Step = 1 << 13;

    public static void Write(Stream stream, TensorData data)
    {
        var (grid, variables) = OutputVariables.Of(data);
        bool fitsOffsets = variables.Length == 1 || (long)variables[0].Values.Length * sizeof(double) < uint.MaxValue;
        var narrowed = fitsOffsets ? Narrowed(grid, variables) : null;
        (grid, variables) = narrowed ?? (grid, variables);
        int version = narrowed is null ? 5 : 2;

        // The data comes last, where CDF-2 sets no limit to its size.
        ClassicHeader.Entry[] entries =
        [
            .. grid.Coordinates.Select(coordinate => new ClassicHeader.Entry(coordinate.Header, coordinate.Values.Type)),
            .. variables.Select(variable => new ClassicHeader.Entry(variable.Header, variable.Type)),
        ];
        long records = grid.Variable.Dimensions[0] is { IsUnlimited: true } unlimited ? unlimited.Size : 0;
        bool padsRecords = entries.Count(entry => entry.IsRecord) > 1;
        var header = new ClassicHeader(records, grid.Attributes, entries);
        Place(header, version);
        header.Write(stream, version);
        byte[] buffer = new byte[Step * sizeof(double)];
        WriteSlices(isRecord: false, 0);
        for (int record = 0; record < records; record++)
        {
            WriteSlices(isRecord: true, record);
        }

        void WriteSlices(bool isRecord, int record)
        {
            foreach (var (k, entry) in entries.Index().Where(entry => entry.Item.IsRecord == isRecord))
            {
                if (k < grid.Coordinates.Length)
                {
                    stream.Write(grid.Coordinates[k].Values.Bytes, record * (int)entry.Length, (int)entry.Length);
                }
                else
                {
                    int count = (int)(entry.Length / NetCdfValues.ElementOf(entry.Type).Size);
                    double[] values = variables[k - grid.Coordinates.Length].Values;
                    WriteValues(stream, values.AsSpan(record * count, count), entry.Type, buffer);
                }

                stream.Write(new byte[isRecord && !padsRecords ? 0 : (int)(entry.PaddedLength - entry.Length)]);
            }
        }
    }

    /// <summary>Gives each variable its start: the fixed ones follow the header, and the first record follows them.</summary>
    private static void Place(ClassicHeader header, int version)
    {
        using var measured = new MemoryStream();
        header.Write(measured, version);
        long start = measured.Length;
        foreach (var (k, entry) in header.Variables.Index().OrderBy(entry => entry.Item.IsRecord))
        {
            header.Variables[k] = entry with { Start = start };
            start += (long)entry.PaddedLength;
        }
    }

    private static void WriteValues(Stream stream, ReadOnlySpan<double> values, NetCdfType type, Span<byte> buffer)
    {
        int size = NetCdfValues.ElementOf(type).Size;
        for (; !values.IsEmpty; values = values[Math.Min(Step, values.Length)..])
        {
            int count = Math.Min(Step, values.Length);
            for (int i = 0; i < count; i++)
            {
                if (type == NetCdfType.Byte)
                {
                    buffer[i] = (byte)(double.IsNaN(values[i]) ? OutputVariables.NoFlag : (sbyte)values[i]);
                }
                else
                {
                    BinaryPrimitives.WriteDoubleBigEndian(
                        buffer[(i * size)..], double.IsNaN(values[i]) ? Packing.DefaultFill : values[i]);
                }
            }

            stream.Write(buffer[..(count * size)]);
        }
    }

    /// <summary>The grid and its variables in the types of CDF-2, or null if that would change a value.</summary>
    private static (Grid, OutputVariable[])? Narrowed(Grid grid, OutputVariable[] variables)
    {
        bool isExact = true;
        var narrowed = new Grid(
            Header(grid.Variable),
            Attributes(grid.Attributes),
            Array.ConvertAll(
                grid.Coordinates, coordinate => new Coordinate(Header(coordinate.Header), Values(coordinate.Values))));
        variables = Array.ConvertAll(variables, variable => variable with { Header = Header(variable.Header) });
        return isExact ? (narrowed, variables) : null;

        VariableHeader Header(VariableHeader header) => header with { Attributes = Attributes(header.Attributes) };

        NetCdfAttribute[] Attributes(NetCdfAttribute[] all) =>
            Array.ConvertAll(all, one => one with { Values = Values(one.Values) });

        NetCdfValues Values(NetCdfValues values)
        {
            var exact = values.Narrowed();
            isExact &= exact is not null;
            return exact ?? values;
        }
    }
}
