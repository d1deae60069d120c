namespace BayesTucker;

/// <summary>A kind of gap on which an automatic fit tests its models.</summary>
public enum GapKind
{
    /// <summary>Single entries, here and there.</summary>
    Scattered,

    /// <summary>
    /// Runs of entries, as when a sensor is out or a cloud passes, and those at the start or the end of a series.
    /// </summary>
    Outage,

    /// <summary>Whole slices, such as a lost day of a grid or a row of a table.</summary>
    Slice,
}
