using System.Text;
using System.Text.Unicode;

namespace BayesTucker.IO.Binary;

/// <summary>The names and remarks in a file's header.</summary>
internal static class HeaderText
{
    /// <summary>They should be UTF-8, but older files have Latin-1, as in a degree sign. Zero bytes pad them.</summary>
    public static string Decode(ReadOnlySpan<byte> text) =>
        (Utf8.IsValid(text) ? Encoding.UTF8 : Encoding.Latin1).GetString(text.TrimEnd((byte)0));
}
