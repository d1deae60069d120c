using System.Runtime.InteropServices;
using BayesTucker.IO.Binary;
using BitMiracle.LibTiff.Classic;

namespace BayesTucker.IO.Pictures;

/// <summary>The fields of a page that is being written, in this machine's byte order. An empty field is left out.</summary>
/// <param name="isBig">Whether the file is BigTIFF, whose offsets take eight bytes.</param>
internal sealed class TiffDirectory(bool isBig)
{
    private readonly SortedList<int, (TiffType Type, int Count, byte[] Bytes)> _fields = [];

    /// <summary>The bytes of the list and of the values that follow it.</summary>
    public int Length => ListLength + _fields.Values.Where(one => one.Bytes.Length > Word).Sum(one => Even(one.Bytes.Length));

    private int Word => isBig ? 8 : 4;

    private int CountWidth => isBig ? 8 : 2;

    private int ListLength => CountWidth + (_fields.Count * (4 + (2 * Word))) + Word;

    /// <summary>The start of a file whose first page follows at once.</summary>
    public static byte[] Header(bool isBig)
    {
        byte[] bytes = new byte[isBig ? 16 : 8];
        var fields = new Fields(bytes, !BitConverter.IsLittleEndian);
        bytes[0] = bytes[1] = (byte)(BitConverter.IsLittleEndian ? 'I' : 'M');
        fields.SetInteger(2, 2, isBig ? 43 : 42);
        fields.SetInteger(4, 2, isBig ? 8 : 0);
        fields.SetInteger(bytes.Length / 2, bytes.Length / 2, bytes.Length);
        return bytes;
    }

    public void Shorts(TiffTag tag, params IEnumerable<int> numbers) => Add(tag, TiffType.SHORT, numbers.Select(n => (ushort)n));

    public void Long(TiffTag tag, int number) => Add(tag, TiffType.LONG, [number]);

    public void Doubles(TiffTag tag, double[] numbers) => Add(tag, TiffType.DOUBLE, numbers);

    public void Text(TiffTag tag, byte[] text) => Add<byte>(tag, TiffType.ASCII, text is [] ? [] : [.. text, 0]);

    public void Fraction(TiffTag tag, uint numerator, uint denominator) =>
        _fields[(int)tag] = (TiffType.RATIONAL, 1, MemoryMarshal.AsBytes<uint>([numerator, denominator]).ToArray());

    /// <summary>Positions or lengths within the file.</summary>
    public void Offsets(TiffTag tag, IEnumerable<long> numbers)
    {
        if (isBig)
        {
            Add(tag, TiffType.LONG8, numbers);
        }
        else
        {
            Add(tag, TiffType.LONG, numbers.Select(number => (uint)number));
        }
    }

    /// <summary>The list and its values, for a position in the file. The next page's list follows them.</summary>
    public byte[] ToBytes(long position, bool isLast)
    {
        byte[] bytes = new byte[Length];
        var fields = new Fields(bytes, !BitConverter.IsLittleEndian);
        int at = CountWidth, free = ListLength;
        fields.SetInteger(0, CountWidth, _fields.Count);
        foreach (var (tag, (type, count, values)) in _fields)
        {
            fields.SetInteger(at, 2, tag);
            fields.SetInteger(at + 2, 2, (int)type);
            fields.SetInteger(at + 4, Word, count);
            values.CopyTo(bytes, values.Length > Word ? free : at + 4 + Word);
            if (values.Length > Word)
            {
                fields.SetInteger(at + 4 + Word, Word, position + free);
                free += Even(values.Length);
            }

            at += 4 + (2 * Word);
        }

        fields.SetInteger(at, Word, isLast ? 0 : position + bytes.Length);
        return bytes;
    }

    private static int Even(int length) => length + (length & 1);

    private void Add<T>(TiffTag tag, TiffType type, IEnumerable<T> values)
        where T : struct
    {
        if (values.ToArray() is { Length: > 0 } all)
        {
            _fields[(int)tag] = (type, all.Length, MemoryMarshal.AsBytes(all.AsSpan()).ToArray());
        }
    }
}
