using BayesTucker.IO.Metadata;

namespace BayesTucker.IO.Arrays;

/// <summary>Everything that a file says besides the entries. <see cref="TensorData"/> documents each part.</summary>
internal sealed record Annotations
{
    public TensorFormat Format { get; init; }

    public string? Variable { get; init; }

    public IReadOnlyList<ModeInfo>? Modes { get; init; }

    public string? ValueName { get; init; }

    public int? IndexBase { get; init; }

    public NiftiGeometry? Geometry { get; init; }

    public Region? Domain { get; init; }

    /// <summary>The coordinates and attributes of a netCDF variable.</summary>
    public Grid? Grid { get; init; }

    /// <summary>How a picture stored its pixels.</summary>
    public PixelLayout? Pixels { get; init; }

    /// <summary>What a TIFF file said around its pixels, such as their place on the map.</summary>
    public RasterLayout? Raster { get; init; }

    /// <summary>How a table laid out its times and its columns of values.</summary>
    public TableLayout? Table { get; init; }

    /// <summary>How a table's text was divided, and what each column was used for.</summary>
    public TableDescription? Description { get; init; }

    /// <summary>The text file of a table, which can be written again with other values.</summary>
    public TableSource? Source { get; init; }

    /// <summary>For each cell, whether a table or a netCDF file is to mark it as filled.</summary>
    public bool[]? Filled { get; init; }

    /// <summary>What the entries to be written are, if they are not the values themselves.</summary>
    public Statistic? Statistic { get; init; }

    /// <summary>What a netCDF file is to hold beside the entries.</summary>
    public IReadOnlyList<Ancillary> Ancillaries { get; init; } = [];

    /// <summary>How the entries to be written were made, for a netCDF file's history.</summary>
    public string? Command { get; init; }

    /// <summary>The options that it was read with, and its file's extension.</summary>
    public (ReadOptions Options, string Extension)? Reading { get; init; }

    public IReadOnlyList<string> Notes { get; init; } = [];

    public Annotations WithNote(string note) => this with { Notes = [.. Notes, note] };
}
