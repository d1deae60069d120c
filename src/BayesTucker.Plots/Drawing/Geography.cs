namespace BayesTucker.Plots.Drawing;

/// <summary>The two modes that span a map or a picture, which have only one right way round.</summary>
/// <param name="Vertical">Latitude, or the rows of a picture.</param>
/// <param name="Horizontal">Longitude, or its columns.</param>
internal sealed record Geography(ModeAxis Vertical, ModeAxis Horizontal)
{
    private static readonly (string Vertical, string Horizontal)[] Names =
    [
        ("lat latitude lats rlat", "lon long lng longitude lons rlon"), ("northing", "easting"), ("y", "x"), ("row", "column"),
    ];

    /// <summary>True if the vertical mode's coordinates rise, so that its last index is the northernmost.</summary>
    public bool StartsInTheSouth =>
        !IsCalled(Vertical, "row") && Vertical.Positions() is [double first, .., double last] && first < last;

    /// <summary>Finds the modes by their names. Their labels, if they have any, must be coordinates.</summary>
    public static Geography? Of(IReadOnlyList<ModeAxis> modes)
    {
        ModeAxis? Find(string names) =>
            modes.FirstOrDefault(mode => IsCalled(mode, names) && (mode.Labels is null || mode.Positions() is not null));
        return Names.Select(pair => (Find(pair.Vertical), Find(pair.Horizontal)) is ({ } vertical, { } horizontal)
            ? new Geography(vertical, horizontal) : null).FirstOrDefault(found => found is not null);
    }

    public bool Holds(int mode) => mode == Vertical.Mode || mode == Horizontal.Mode;

    public bool Spans(int down, int across) => down == Vertical.Mode && across == Horizontal.Mode;

    private static bool IsCalled(ModeAxis mode, string names) =>
        names.Split(' ').Contains(mode.Name.Trim(), StringComparer.OrdinalIgnoreCase);
}
