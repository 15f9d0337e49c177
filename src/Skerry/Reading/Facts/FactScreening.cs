namespace Skerry.Reading;

/// <summary>Takes the numbers that stand beside an assay out of it, whichever way round the table is.</summary>
internal sealed class FactScreening(Layout layout, string[] rowNames, ReadOptions options, ReadLog log)
{
    /// <summary>With fewer, a table has too few variables to be an assay, and a column of words is one more variable.</summary>
    private const int FewestAssayVariables = 50;

    private readonly Grid grid = layout.Grid;

    /// <summary>For a table whose rows are genes or the like.</summary>
    public void SetAsideFactsOfRows()
    {
        var columns = Layout.Where(layout.Columns, Role.Data).FindAll(column => grid.NumbersInColumn(column) >= grid.WordsInColumn[column]);
        if (!Glance.MayHaveVariableFacts(grid.Header, columns))
        {
            return;
        }

        var profiles = new Profiles(grid, ofColumns: true, Layout.Where(layout.Rows, Role.Data));
        var facts = new VariableFacts(profiles, grid.Header, columns).Find();
        facts.Sure.ForEach(column => layout.Columns[column] = Role.Label);
        if (facts.Sure.Count > 0)
        {
            log.Warn("Columns of numbers that by their names and values describe the rows are not read as data: "
                + $"{Text.List(facts.Sure.ConvertAll(layout.ColumnName), 20)}. If one is a sample, name it like the others.");
        }

        if (facts.Doubtful.Count > 0)
        {
            log.Warn("Columns that are somewhat unlike the others were read as data: "
                + $"{Text.List(facts.Doubtful.ConvertAll(layout.ColumnName), 12)}. --ignore leaves them out.");
        }
    }

    /// <summary>With samples in rows, a row of masses or lengths may stand above or below them.</summary>
    public void SetAsideFactsOfColumns()
    {
        const int RowsAtOneEnd = 8;
        var rows = Layout.Where(layout.Rows, Role.Data);
        var named = rows.FindAll(
            row => (row < RowsAtOneEnd || row >= grid.Height - RowsAtOneEnd) && FactWords.MayDescribeVariables(rowNames[row]));
        if (named.Count == 0)
        {
            return;
        }

        var profiles = new Profiles(grid, ofColumns: false, Layout.Where(layout.Columns, Role.Data));
        var facts = new VariableFacts(profiles, rowNames, rows).Find().Sure.FindAll(named.Contains);
        facts.ForEach(row => layout.Rows[row] = Role.Skipped);
        if (facts.Count > 0)
        {
            log.Warn("Rows that by their names and values describe the variables are left out: "
                + $"{Text.List(facts.ConvertAll(row => rowNames[row]), 12)}. If one is a sample, name it like the others.");
        }
    }

    public void SetAsideFactsOfSamples(SamplesIn samplesIn)
    {
        var inRows = samplesIn == SamplesIn.Rows;
        var roles = inRows ? layout.Columns : layout.Rows;
        var headings = inRows ? grid.Header : rowNames;
        var lines = Layout.Where(roles, Role.Data).FindAll(line => !inRows || !layout.Nominal.Contains(line));
        if (layout.Nominal.Count == 0 && !Glance.MayHaveSampleFacts(grid, inRows, headings, lines))
        {
            return;
        }

        var profiles = new Profiles(grid, ofColumns: inRows, Layout.Where(inRows ? layout.Rows : layout.Columns, Role.Data));
        var facts = new SampleFacts(profiles, headings, lines).Find();
        if (!inRows && lines.Count > 1 && FactWords.NamesClasses(headings[lines[0]]) && facts.Doubtful.Remove(lines[0]))
        {
            // MetaboAnalyst's row of classes, in a table too short to show an assay.
            facts.Sure.Add(lines[0]);
        }

        var sure = facts.Sure.Concat(inRows ? WordsBeside(lines) : []).Where(line => !IsClaimed(headings[line])).ToList();
        sure.ForEach(line => roles[line] = Role.Label);
        if (sure.Count > 0)
        {
            log.Note("By their names and values, these describe the samples and are not of the assay: "
                + $"{Text.List(sure.ConvertAll(line => headings[line]), 12)}. --types makes one a variable.");
        }

        if (facts.Doubtful.FindAll(line => !IsClaimed(headings[line])) is [_, ..] doubtful)
        {
            log.Warn("These may describe the samples, but were read as variables: "
                + $"{Text.List(doubtful.ConvertAll(line => headings[line]), 12)}. --ignore leaves them out.");
        }
    }

    /// <summary>A few columns of words before or after a long run of numbers, such as the class beside the metabolites.</summary>
    private List<int> WordsBeside(List<int> numeric)
    {
        var words = layout.Nominal.Where(column => layout.Columns[column] == Role.Data).Order().ToList();
        var lead = Math.Min(numeric.Count / 10, 20);
        var isAssay = numeric.Count >= FewestAssayVariables && 10 * words.Count <= numeric.Count
            && words.TrueForAll(column => column < numeric[lead] || column > numeric[^(lead + 1)]);
        return isAssay ? words : [];
    }

    /// <summary>What has a stated type, or is in a saved model, is a variable.</summary>
    private bool IsClaimed(string name) =>
        options.Types.Keys.Contains(name, StringComparer.OrdinalIgnoreCase) || options.ExpectedVariables?.Contains(name) == true;
}
