namespace BayesTucker.Layers.Tests;

/// <summary>The layers of one project.</summary>
/// <param name="Layers">
/// From the top down. A part may use those on its own line and on the lines below. It is a folder at any depth, such as
/// <c>Models/Tucker/Search</c>, or the files whose names start with one word, such as <c>Tucker</c> for <c>Tucker.Fit.cs</c>.
/// </param>
/// <param name="Exceptions">The uses of one type by another that may go upwards, because the public API requires them.</param>
internal sealed record Layering(string[][] Layers, params Use[] Exceptions)
{
    public static readonly Dictionary<string, Layering> All = new()
    {
        ["BayesTucker"] = new(CoreLayers.Layers, CoreLayers.Exceptions),
        ["BayesTucker.IO"] = new(
            [
                ["DiskTensor"],
                ["Checkpoint", "Models"],
                ["TensorFile", "Streaming"],
                ["Reading"],
                ["Dispatch"],
                ["Hdf5Dialects", "Landscapes", "Nifti", "Workbooks"],
                ["Envi", "Hdf5", "Matlab", "NetCdf", "NumPy", "Pictures", "Text"],
                ["Arrays"],
                ["Metadata"],
                ["Binary"],
                ["Common"],
            ],
            // TensorData.FromRecords is a way to read, published on the type that every reader returns.
            new Use("BayesTucker.IO.TensorData", "BayesTucker.IO.Reading.RecordTable")),
        ["BayesTucker.Plots"] = new(
            [
                ["TuckerReport", "ComponentReport", "RegressionReport"],
                ["Page"],
                ["Charts"],
                ["Figure", "Subject"],
                ["Drawing"],
                ["Entries", "Resources", "Words"],
            ]),
        ["BayesTucker.Mpi"] = new([["MpiWorld"], ["MpiTeam"], ["Failure", "OpenMpi"]]),
        ["BayesTucker.Cli"] = new(
            [
                ["Program"],
                ["Tool", "Signals", "WarmUp"],
                ["Verbs"],
                ["Arguments"],
                ["Output"],
                ["Syntax"],
            ]),
    };

    /// <summary>The only uses of one file format by another.</summary>
    public static readonly Use[] FormatsBuiltOnOthers =
    [
        // MAT 7.3 and netCDF-4 keep the contents of the older formats in HDF5.
        new("Hdf5Dialects", "Hdf5"),
        new("Hdf5Dialects", "Matlab"),
        new("Hdf5Dialects", "NetCdf"),
        // SPM keeps the place of an Analyze image in a MAT file beside it.
        new("Nifti", "Matlab"),
        // Both are tables.
        new("Landscapes", "Text"),
        new("Workbooks", "Text"),
    ];

    public IEnumerable<string> Parts => Layers.SelectMany(parts => parts);

    /// <summary>The innermost part that holds a place, or the place itself if none does.</summary>
    public string PartAt(string place) =>
        Parts.Where(part => $"{place}/".StartsWith($"{part}/", StringComparison.Ordinal)).MaxBy(part => part.Length) ?? place;

    /// <summary>The line of a place's part, from 0 at the top.</summary>
    public int DepthAt(string place)
    {
        string part = PartAt(place);
        return Array.FindIndex(Layers, parts => parts.Contains(part));
    }
}
