"""Results as documents, and documents as PDF, HTML, XLSX, CSV and JSON."""
