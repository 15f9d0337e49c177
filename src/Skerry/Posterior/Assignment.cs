namespace Skerry.Posterior;

/// <summary>The linear assignment problem, by shortest augmenting paths with potentials, in O(rows^2 columns).</summary>
internal static class Assignment
{
    /// <summary>
    /// Gives each row a column of its own at the least total cost. Costs are row-major, and there are no more rows than columns.
    /// </summary>
    public static int[] Solve(ReadOnlySpan<double> cost, int rows, int columns)
    {
        // The extra column holds the row that is being added.
        var rowPotential = new double[rows];
        var columnPotential = new double[columns + 1];
        var distance = new double[columns];
        var owner = new int[columns + 1];
        var previous = new int[columns];
        var reached = new bool[columns + 1];
        Array.Fill(owner, -1);
        for (var row = 0; row < rows; row++)
        {
            Array.Fill(distance, double.PositiveInfinity);
            Array.Clear(reached);
            var column = columns;
            owner[column] = row;
            while (owner[column] >= 0)
            {
                reached[column] = true;
                var from = owner[column];
                var nearest = -1;
                for (var j = 0; j < columns; j++)
                {
                    if (!reached[j])
                    {
                        var reduced = cost[(from * columns) + j] - rowPotential[from] - columnPotential[j];
                        (distance[j], previous[j]) = reduced < distance[j] ? (reduced, column) : (distance[j], previous[j]);
                        nearest = nearest < 0 || distance[j] < distance[nearest] ? j : nearest;
                    }
                }

                var step = distance[nearest];
                for (var j = 0; j <= columns; j++)
                {
                    if (reached[j])
                    {
                        rowPotential[owner[j]] += step;
                        columnPotential[j] -= step;
                    }
                    else
                    {
                        distance[j] -= step;
                    }
                }

                column = nearest;
            }

            for (; column != columns; column = previous[column])
            {
                owner[column] = owner[previous[column]];
            }
        }

        return [.. Enumerable.Range(0, rows).Select(row => Array.IndexOf(owner, row, 0, columns))];
    }
}
