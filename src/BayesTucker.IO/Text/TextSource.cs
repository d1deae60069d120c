using System.Buffers;
using System.Text;
using BayesTucker.IO.Binary;

namespace BayesTucker.IO.Text;

/// <summary>
/// A file's characters, in the encoding that it marks or the user names, which can be read any number of times.
/// </summary>
internal sealed class TextSource
{
    private const int SampleLength = 1 << 17, SampleLines = 200, LongestSample = 1 << 22;

    private readonly Source _source;

    private TextSource(Source source, Encoding encoding, bool isAssumed) =>
        (_source, Encoding, IsAssumed) = (source, encoding, isAssumed);

    public Encoding Encoding { get; }

    /// <summary>How many lines at the start are read as blank.</summary>
    public int Skipped { get; private init; }

    /// <summary>True if the file is not Unicode and nobody named its code page, so that Windows-1252 stands in for it.</summary>
    public bool IsAssumed { get; }

    /// <summary>Reads a file as Unicode or in the named encoding, and failing that once more as Windows-1252.</summary>
    public static T Read<T>(Source source, string? encodingName, Func<TextSource, T> read)
    {
        byte[] start = source.Start(1 << 10);
        var known = Marked(start) ?? (encodingName is null ? Wide(start) : Named(encodingName));
        try
        {
            return read(new TextSource(source, known ?? Named("utf-8"), isAssumed: false));
        }
        catch (DecoderFallbackException error)
        {
            return known is null
                ? read(new TextSource(source, Named("windows-1252"), isAssumed: true))
                : throw new TensorFormatException(
                    $"The text is not valid {known.WebName}. It is damaged, or needs another {OptionNames.Encoding}.", error);
        }
    }

    /// <summary>
    /// Whether a label that was read as Windows-1252 is safe from the choice of code page: its accents stand singly among plain
    /// letters, as those of other scripts do not, and Central European Windows reads them alike.
    /// </summary>
    public static bool IsPlainlyWestern(string label) =>
        Ascii.IsValid(label) || (label.Any(char.IsAsciiLetterOrDigit)
            && !label.Zip(label.Skip(1)).Any(pair => pair.First > 127 && pair.Second is > '\x7F' and not 'ß')
            && Named("windows-1250").GetString(Named("windows-1252").GetBytes(label)) == label);

    /// <summary>A label or a heading, once it is certain that the choice of code page has not changed it.</summary>
    public string Label(string cell) => !IsAssumed || IsPlainlyWestern(cell) ? TableWriter.Unguard(cell)
        : throw new TensorFormatException(
            $"The file is not UTF-8, and its code page is unknown: in windows-1252 a label reads {Row.Quote(cell)}. " +
            $"Name that or the right one with {OptionNames.Encoding}, or save the file as CSV UTF-8.");

    public TextReader Open() => new Checked(
        new StreamReader(_source.Open(Limits.TextRatio), Encoding, detectEncodingFromByteOrderMarks: false, 1 << 16), Skipped);

    /// <summary>The same text, in which the first lines are blank. The others keep their numbers.</summary>
    public TextSource Skipping(int lines) => new(_source, Encoding, IsAssumed) { Skipped = lines };

    /// <summary>Every character, marks and skipped lines too, so that encoding them gives the same bytes again.</summary>
    public string Verbatim()
    {
        using var stream = _source.Open(Limits.TextRatio);
        using var bytes = new MemoryStream();
        byte[] block = new byte[1 << 16];
        for (int count; (count = stream.Read(block)) > 0;)
        {
            bytes.Write(block, 0, bytes.Length < Limits.RewrittenBytes ? count : throw new TensorFormatException(
                "The table unpacks to more text than can be written as it came."));
        }

        return Encoding.GetString(bytes.GetBuffer(), 0, (int)bytes.Length);
    }

    /// <summary>Whether a <see cref="Sample"/> is so short that it must be the whole file.</summary>
    public static bool IsWhole(string sample) => sample.Length < SampleLength / 2;

    /// <summary>The whole lines at the start, from which the layout is judged.</summary>
    public string Sample()
    {
        using var reader = Open();
        var sample = new StringBuilder();
        char[] block = new char[1 << 14];
        for (int lines = 0, count; (count = reader.Read(block, 0, block.Length)) > 0;)
        {
            sample.Append(block, 0, count);
            lines += Math.Max(block.AsSpan(0, count).Count('\n'), block.AsSpan(0, count).Count('\r'));
            if (lines - 1 > Skipped && sample.Length - Skipped > (lines - Skipped < SampleLines ? LongestSample : SampleLength))
            {
                string text = sample.ToString();
                return text[..text.AsSpan().LastIndexOfAny('\r', '\n')];
            }
        }

        return sample.ToString();
    }

    private static Encoding? Marked(byte[] start) => start switch
    {
        [0xEF, 0xBB, 0xBF, ..] => Named("utf-8"),
        [0xFF, 0xFE, 0, 0, ..] => Named("utf-32"),
        [0, 0, 0xFE, 0xFF, ..] => Named("utf-32BE"),
        [0xFF, 0xFE, ..] => Named("utf-16"),
        [0xFE, 0xFF, ..] => Named("utf-16BE"),
        _ => null,
    };

    /// <summary>UTF-16 without a mark shows itself by the zero half of each digit and delimiter.</summary>
    private static Encoding? Wide(byte[] start)
    {
        int even = start.Where((b, i) => b == 0 && i % 2 == 0).Count(), odd = start.Count(b => b == 0) - even;
        return 8 * Math.Abs(odd - even) > start.Length ? Named(odd > even ? "utf-16" : "utf-16BE") : null;
    }

    private static Encoding Named(string name)
    {
        name = name.ToUpperInvariant() switch
        {
            "UTF8" or "UTF-8-SIG" => "utf-8",
            ['C', 'P', '1', '2', '5', var digit] => $"windows-125{digit}",
            _ => name,
        };
        try
        {
            var (writing, reading) = (EncoderFallback.ReplacementFallback, DecoderFallback.ExceptionFallback);
            var pages = CodePagesEncodingProvider.Instance;
            if (int.TryParse(name.AsSpan().TrimStart("cpCP"), out int page))
            {
                return pages.GetEncoding(page, writing, reading) ?? Encoding.GetEncoding(page, writing, reading);
            }

            bool isUnicode = name.StartsWith("utf", StringComparison.OrdinalIgnoreCase);
            return (isUnicode ? null : pages.GetEncoding(name, writing, reading)) ?? Encoding.GetEncoding(name, writing, reading);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new ArgumentException(
                $"{OptionNames.Encoding} names no known encoding: {name}. Try windows-1252, shift_jis or utf-16.", error);
        }
    }

    /// <summary>
    /// Refuses binary data and endless lines, and drops byte-order marks and DOS's end-of-file mark wherever they stand.
    /// </summary>
    private sealed class Checked(StreamReader inner, int skipped) : TextReader
    {
        private const int Block = 1 << 16;

        private static readonly SearchValues<char> Odd =
            SearchValues.Create("\0\x01\x02\x03\x04\x05\x06\a\b\x1A\u200B\uFEFF\uFFFE");

        private long _lineLength;
        private int _toSkip = skipped;
        private bool _afterReturn;

        public override int Read(char[] buffer, int index, int count)
        {
            for (int read; (read = inner.Read(buffer, index, Math.Min(count, Block))) > 0;)
            {
                if (Clean(Blank(buffer.AsSpan(index, read))) is > 0 and int kept)
                {
                    return kept;
                }
            }

            return 0;
        }

        protected override void Dispose(bool disposing)
        {
            if (disposing)
            {
                inner.Dispose();
            }

            base.Dispose(disposing);
        }

        /// <summary>Leaves a line feed of each line that is to be skipped.</summary>
        private Span<char> Blank(Span<char> text)
        {
            int kept = 0, at = 0;
            for (; at < text.Length && (_toSkip > 0 || (_afterReturn && text[at] == '\n')); at++)
            {
                bool endsLine = text[at] == '\r' || (text[at] == '\n' && !_afterReturn);
                (_afterReturn, text[kept]) = (text[at] == '\r', '\n');
                (kept, _toSkip) = endsLine ? (kept + 1, _toSkip - 1) : (kept, _toSkip);
            }

            _afterReturn &= at == text.Length;
            if (kept < at)
            {
                text[at..].CopyTo(text[kept..]);
            }

            return text[..(kept + text.Length - at)];
        }

        private int Clean(Span<char> text)
        {
            // A block is shorter than the limit, so only its first line can pass it.
            int first = text.IndexOfAny('\r', '\n'), kept = text.IndexOfAny(Odd);
            if (_lineLength + (first < 0 ? text.Length : first) > Limits.LineLength)
            {
                throw new TensorFormatException(FormattableString.Invariant(
                    $"A line has more than {Limits.LineLength:N0} characters. Put each row on a line of its own."));
            }

            _lineLength = first < 0 ? _lineLength + text.Length : text.Length - 1 - text.LastIndexOfAny('\r', '\n');
            if (kept < 0)
            {
                return text.Length;
            }

            foreach (char c in text[kept..])
            {
                text[kept] = c is < '\t' or '\uFFFE'
                    ? throw new TensorFormatException(
                        "It is neither text nor in a binary format that can be read, or else it is damaged. " +
                        "Export the data again, as CSV or as a NumPy, MATLAB, HDF5 or NIfTI file.")
                    : c;
                kept += Odd.Contains(c) ? 0 : 1;
            }

            return kept;
        }
    }
}
