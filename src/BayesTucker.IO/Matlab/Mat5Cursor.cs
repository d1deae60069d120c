using System.IO.Compression;
using System.Text;
using BayesTucker.IO.Binary;

namespace BayesTucker.IO.Matlab;

/// <summary>Moves forward through the tagged elements of one variable of a version 5 MAT file, unpacking it if need be.</summary>
internal sealed class Mat5Cursor : IDisposable
{
    private readonly Stream _stream;
    private readonly Variable _variable;

    private Mat5Cursor(Variable variable)
    {
        _variable = variable;
        var file = new CancellableStream(variable.File, CancellationToken.None) { Position = variable.Start };
        if (variable.IsCompressed)
        {
            // Deflate, and no preset dictionary.
            bool isZlib = Elements.ReadBytes(file, 2) is [var method, var flags] && (method & 0x0F) == 8 && (flags & 0x20) == 0;
            file.Position = isZlib ? variable.Start : throw new InvalidDataException();
        }

        _stream = variable.IsCompressed
            ? new ForwardStream(new ZLibStream(new ForwardStream(file, variable.Length), CompressionMode.Decompress))
            : file;
    }

    /// <summary>The bytes since the start of the unpacked variable.</summary>
    public long Position => _variable.IsCompressed ? _stream.Position : _stream.Position - _variable.Start;

    /// <summary>Reads an element's tag. It must end by <paramref name="end"/>.</summary>
    public Tag ReadTag(long end)
    {
        long word = ReadWord(), start = Position + (word >> 16 == 0 ? 4 : 0);

        // An element of up to four bytes shares one word between its type and its length.
        long length = word >> 16 == 0 ? ReadWord() : word >> 16;
        return start + length <= end && (word >> 16) <= 4
            ? new Tag((MatType)(word & 0xFFFF), length, start + length + (word >> 16 == 0 ? -length & 7 : 4 - length))
            : throw MatNode.Damaged("an element claims more bytes than its variable holds");
    }

    public void MoveTo(long position) => Elements.Skip(_stream, Math.Max(0, position - Position));

    /// <summary>Reads an element of numbers.</summary>
    /// <param name="end">Where the array around it ends.</param>
    /// <param name="fits">Whether it may have a given number of them.</param>
    public double[] ReadNumbers(long end, Func<long, bool> fits)
    {
        var tag = ReadTag(end);
        var type = TypeOf(tag.Type);
        double[] values = fits(tag.Length / type.Size)
            ? Elements.Read(_stream, type, Limits.DenseLength([tag.Length / type.Size]))
            : throw MatNode.Damaged("an array's size does not match its entries");
        MoveTo(Math.Min(tag.End, end));
        return values;
    }

    public string ReadText(long end)
    {
        var tag = ReadTag(end);
        Encoding encoding = tag.Type switch
        {
            MatType.Utf8 => Encoding.UTF8,
            MatType.UInt16 or MatType.Utf16 => new UnicodeEncoding(_variable.BigEndian, byteOrderMark: false),
            MatType.Utf32 => new UTF32Encoding(_variable.BigEndian, byteOrderMark: false),
            _ => Encoding.Latin1,
        };
        byte[] bytes = tag.Length <= Limits.HeaderBytes
            ? Elements.ReadBytes(_stream, (int)tag.Length)
            : throw MatNode.Damaged("a name or label is too long");
        MoveTo(Math.Min(tag.End, end));
        return encoding.GetString(bytes);
    }

    /// <summary>Reads on to the end of a compressed variable, which makes zlib verify its checksum.</summary>
    public void Verify()
    {
        if (_variable.IsCompressed)
        {
            _stream.CopyTo(Stream.Null);
        }
    }

    public void Dispose() => _stream.Dispose();

    private long ReadWord() => (uint)new Fields(Elements.ReadBytes(_stream, 4), _variable.BigEndian).Integer(0, 4);

    private ElementType TypeOf(MatType type) => type switch
    {
        MatType.Int8 => new(NumberKind.Signed, 1),
        MatType.UInt8 => new(NumberKind.Unsigned, 1),
        MatType.Int16 => new(NumberKind.Signed, 2, _variable.BigEndian),
        MatType.UInt16 => new(NumberKind.Unsigned, 2, _variable.BigEndian),
        MatType.Int32 => new(NumberKind.Signed, 4, _variable.BigEndian),
        MatType.UInt32 => new(NumberKind.Unsigned, 4, _variable.BigEndian),
        MatType.Int64 => new(NumberKind.Signed, 8, _variable.BigEndian),
        MatType.UInt64 => new(NumberKind.Unsigned, 8, _variable.BigEndian),
        MatType.Single => new(NumberKind.Float, 4, _variable.BigEndian),
        MatType.Double => new(NumberKind.Float, 8, _variable.BigEndian),
        _ => throw MatNode.Damaged($"numbers have the unknown type {(int)type}"),
    };

    /// <summary>An element's type, its length in bytes, and where the next one starts.</summary>
    public readonly record struct Tag(MatType Type, long Length, long End);

    /// <summary>The bytes of a file that hold one array's element, or that unpack to it.</summary>
    public sealed record Variable(Stream File, long Start, long Length, bool IsCompressed, bool BigEndian)
    {
        /// <summary>The most bytes that it can yield.</summary>
        public long Capacity => Length * (IsCompressed ? Limits.DeflateRatio : 1);

        /// <summary>Reads something from a position in the unpacked bytes.</summary>
        public T At<T>(long position, Func<Mat5Cursor, T> read)
        {
            using var cursor = new Mat5Cursor(this);
            cursor.MoveTo(position);
            return read(cursor);
        }
    }
}
