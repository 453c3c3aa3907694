"""Spreadsheets: measured times and sequences, as CSV, xlsx or ods.

Arm, unit and direction come only from places that clearly state them, and places that disagree are refused. Text that
could bear on them or on the order, and is not understood, stops the import until the user's `Glossary` has its meaning.
Whatever is not taken goes on the import's receipt.
"""
