namespace BayesTucker.IO;

/// <summary>The kinds of file that can be read.</summary>
public enum TensorFormat
{
    /// <summary>No file: the data was made in memory.</summary>
    None,

    /// <summary>A NumPy array, .npy.</summary>
    Npy,

    /// <summary>A NumPy archive, .npz.</summary>
    Npz,

    /// <summary>A MATLAB file of version 4.</summary>
    Mat4,

    /// <summary>A MATLAB file of version 5, 6 or 7.</summary>
    Mat5,

    /// <summary>A MATLAB file of version 7.3.</summary>
    Mat73,

    /// <summary>An HDF5 file, which a netCDF-4 file is too.</summary>
    Hdf5,

    /// <summary>A NIfTI-1, NIfTI-2 or Analyze 7.5 image.</summary>
    Nifti,

    /// <summary>Text with whole-number indices and a value on each line, such as FROSTT's .tns.</summary>
    Coordinates,

    /// <summary>Text exported by Tensor Toolbox or pyttb.</summary>
    TensorToolbox,

    /// <summary>A table with a column of labels per mode and a column of values.</summary>
    LongTable,

    /// <summary>A table whose cells are the entries of a matrix.</summary>
    Matrix,

    /// <summary>A classic netCDF file: CDF-1, CDF-2 or CDF-5.</summary>
    NetCdf,

    /// <summary>A TIFF picture or stack.</summary>
    Tiff,

    /// <summary>A PNG picture.</summary>
    Png,

    /// <summary>A BMP picture.</summary>
    Bmp,

    /// <summary>An ENVI cube.</summary>
    Envi,
}
