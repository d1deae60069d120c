namespace BayesTucker.IO.Arrays;

/// <summary>Everything that a file says besides the entries. <see cref="TensorData"/> documents each part.</summary>
internal sealed partial record Annotations
{
    public TensorFormat Format { get; init; }

    public string? Variable { get; init; }

    public IReadOnlyList<ModeInfo>? Modes { get; init; }

    public string? ValueName { get; init; }

    public int? IndexBase { get; init; }

    public NiftiGeometry? Geometry { get; init; }

    public IReadOnlyList<string> Notes { get; init; } = [];

    public Annotations WithNote(string note) => this with { Notes = [.. Notes, note] };
}
