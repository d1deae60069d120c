namespace BayesTucker.IO.Tests;

public class ScanTests : FileTests
{
    [Fact]
    public void An_Analyze_image_is_written_where_SPM_puts_it_and_a_statistic_loses_its_intent()
    {
        Python.Run("""
            import nibabel, numpy as np
            from scipy.io import savemat
            x, affine = np.ones((4, 5, 6)), np.array([[2, .5, 0, -4], [0, 3, 0, -10], [0, 0, 4, -4], [0, 0, 0, 1]])
            nibabel.Spm99AnalyzeImage(x, affine).to_filename('mat.hdr')
            for name, origin in ('centre', 0), ('origin', 2), ('wild', 99), ('m', 0), ('stranger', 0):
                image = nibabel.Spm99AnalyzeImage(x, None)
                image.header.set_zooms((2, 3, 4))
                image.header['origin'][:3] = origin
                image.to_filename(name + '.hdr')
            savemat('m.mat', {'M': affine})
            savemat('stranger.mat', {'X': x})
            image = nibabel.Nifti1Image(x, affine)
            image.header.set_intent('t test', (12,))
            image.to_filename('statistic.nii')
            """, Folder);
        foreach (string path in Directory.GetFiles(Folder, "*.hdr").Append(At("statistic.nii")))
        {
            TensorFile.Write(path + ".nii", TensorFile.Read(path));
        }

        Python.Run("""
            import nibabel, numpy as np
            for name, like in ('mat', 'mat'), ('centre',) * 2, ('origin',) * 2, ('wild',) * 2, ('m',) * 2, ('stranger', 'centre'):
                np.testing.assert_allclose(nibabel.load(name + '.hdr.nii').affine, nibabel.load(like + '.hdr').affine, err_msg=name)
            assert nibabel.load('statistic.nii.nii').header.get_intent()[0] == 'none'
            """, Folder);
    }
}
