namespace BayesTucker;

/// <summary>How a tensor's entries follow one another in a flat array.</summary>
public enum ElementOrder
{
    /// <summary>The last index runs fastest, as in C#, C and NumPy.</summary>
    RowMajor,

    /// <summary>The first index runs fastest, as in MATLAB, Fortran and R.</summary>
    ColumnMajor,
}
