using System.CommandLine;
using BayesTucker.IO;

namespace BayesTucker.Cli.Output;

/// <summary>Puts figures and users' text into a form for people to read.</summary>
internal static class Words
{
    public static string Sizes(IEnumerable<int> sizes) => string.Join(" × ", sizes);

    public static double Cells(IEnumerable<int> shape) => shape.Aggregate(1.0, (cells, size) => cells * size);

    /// <summary>Three digits, without an exponent for the sizes that readings usually have.</summary>
    public static string Figure(double value) => Math.Abs(value) is >= 999.5 and < 1e9 ? $"{value:N0}" : $"{value:G3}";

    public static string Percent(double share) => share is > 0 and < 1e-4 ? $"{100 * share:G2}%" : $"{100 * share:0.##}%";

    /// <summary>A number of entries, and what share of a shape's cells they are.</summary>
    public static string Share(long count, IEnumerable<int> shape) => $"{count:N0} entries ({Percent(count / Cells(shape))})";

    public static string Name(TensorFormat format) => format switch
    {
        TensorFormat.Npy => "NumPy array",
        TensorFormat.Npz => "NumPy archive",
        TensorFormat.Mat4 or TensorFormat.Mat5 or TensorFormat.Mat73 => "MATLAB",
        TensorFormat.Hdf5 => "HDF5",
        TensorFormat.Nifti => "NIfTI",
        TensorFormat.NetCdf => "netCDF",
        TensorFormat.Tiff => "TIFF",
        TensorFormat.Png => "PNG",
        TensorFormat.Bmp => "BMP",
        TensorFormat.Envi => "ENVI",
        TensorFormat.Coordinates or TensorFormat.TensorToolbox => "list of coordinates",
        TensorFormat.LongTable => "long table",
        _ => "matrix",
    };

    /// <summary>Replaces the characters with which a label could drive the terminal.</summary>
    public static string Printable(string text) => string.Concat(text.Select(c => char.IsControl(c) ? '\uFFFD' : c));

    /// <summary>The command line as it could be typed again, for a file's history.</summary>
    public static string Command(ParseResult line) => string.Join(' ', line.Tokens
        .Select(token => token.Value.Length == 0 || token.Value.Any(char.IsWhiteSpace) ? $"\"{token.Value}\"" : token.Value)
        .Prepend("bayestucker"));
}
