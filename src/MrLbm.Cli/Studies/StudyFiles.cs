namespace MrLbm.Cli;

/// <summary>The files of a study.</summary>
internal static class StudyFiles
{
    public static void WriteTable(Study study, OutputFolder folder) =>
        folder.Write("study.csv", stream => StudyTables.WriteResults(study, stream));

    /// <summary>Writes the tables and the plots, and removes a plot that only an earlier study had.</summary>
    public static void WriteAll(Study study, OutputFolder folder, Terminal terminal)
    {
        WriteTable(study, folder);
        folder.Write("history.csv", stream => StudyTables.WriteHistory(study, stream));

        var name = study.Runs[0].Case.Name;
        var other = study.Variations
            .Where(variation => variation.Key != study.ThresholdKey && study.Varies(variation.Key))
            .OrderBy(variation => variation.Key != Variation.MaxLevel).FirstOrDefault();
        Draw("epsilon.png", study.Varies(Variation.Epsilon), () => StudyPlots.AgainstThreshold(study, name));
        Draw("tolerance.png", study.Varies(Variation.Tolerance), () => StudyPlots.AgainstThreshold(study, name));
        Draw("errors.png", other is not null, () => StudyPlots.AgainstKey(study, other!, name));
        Draw("history.png", study.Runs.Any(StudyPlots.HasHistory), () => StudyPlots.OverTime(study, name));

        void Draw(string file, bool isWanted, Func<byte[]> draw)
        {
            if (isWanted && study.Runs[0].Case.Output.Picture)
                folder.WritePicture(file, draw, terminal);
            else
                File.Delete(folder.PathOf(file));
        }
    }
}
