using System.Globalization;
using BitMiracle.LibTiff.Classic;

namespace BayesTucker.IO.Pictures;

/// <summary>
/// Opens a stream with LibTiff, for the compressions of pictures, such as JPEG. It then neither closes the stream nor prints its
/// complaints about it.
/// </summary>
internal static class TiffFile
{
    // LibTiff has one handler for the whole process, so the one that was there keeps the files that are not ours.
    static TiffFile()
    {
        var handler = new Handler();
        handler.Other = Tiff.SetErrorHandler(handler) ?? new TiffErrorHandler();
    }

    public static bool Decodes(Compression compression) =>
        compression is Compression.JPEG or Compression.CCITTRLE or Compression.CCITTRLEW or Compression.CCITTFAX3
            or Compression.CCITTFAX4 or Compression.NEXT or Compression.THUNDERSCAN or Compression.PIXARLOG;

    /// <summary>Opens a file at no page, and leaves its strips as they are.</summary>
    public static Tiff Open(Stream stream)
    {
        stream.Position = 0;
        return Tiff.ClientOpen("", "rhc", stream, new Borrowed()) ?? throw Picture.Damaged("it has no first page");
    }

    /// <summary>LibTiff reports some faults of a file by exceptions of general types.</summary>
    public static T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not (TensorFormatException or OperationCanceledException or OutOfMemoryException))
        {
            throw Picture.Damaged($"it cannot be decoded ({error.Message.TrimEnd('.')})", error);
        }
    }

    private sealed class Borrowed : TiffStream
    {
        public override void Close(object clientData)
        {
        }
    }

    private sealed class Handler : TiffErrorHandler
    {
        public TiffErrorHandler? Other { get; set; }

        public override void ErrorHandler(Tiff? tif, string method, string format, params object[] args)
        {
            // A field whose value LibTiff rejects is left out, and the page is refused only if it needs that field.
            if (!IsOurs(tif))
            {
                Other?.ErrorHandler(tif, method, format, args);
            }
            else if (!method.Contains("SetField", StringComparison.OrdinalIgnoreCase))
            {
                throw Picture.Damaged(string.Format(CultureInfo.InvariantCulture, format, args).Trim(' ', ':', '.'));
            }
        }

        public override void ErrorHandlerExt(Tiff? tif, object clientData, string method, string format, params object[] args) =>
            (IsOurs(tif) ? null : Other)?.ErrorHandlerExt(tif, clientData, method, format, args);

        public override void WarningHandler(Tiff? tif, string method, string format, params object[] args) =>
            (IsOurs(tif) ? null : Other)?.WarningHandler(tif, method, format, args);

        public override void WarningHandlerExt(
            Tiff? tif, object clientData, string method, string format, params object[] args) =>
            (IsOurs(tif) ? null : Other)?.WarningHandlerExt(tif, clientData, method, format, args);

        private static bool IsOurs(Tiff? tif) => tif?.GetStream() is Borrowed;
    }
}
